export type Reply = Buffer | undefined;

/** An instrument's side of the wire. */
export interface EmulatedInstrument {
  /** Obeys one message, and gives its reply with the terminator, if it has one. */
  respond(message: string): Promise<Reply> | Reply;
  /** Matches one whole message at the start of what has come, in its first group. Left out, CR and LF each end one. */
  readonly frame?: RegExp;
}

const LINE = /^([^\r\n]*)[\r\n]/;
/** No instrument takes a longer command. */
const INPUT_BUFFER_BYTES = 65_536;

export const line = (text: string | undefined, end = "\n"): Reply =>
  text === undefined ? undefined : Buffer.from(text + end, "latin1");

/** One client's stream into an instrument. Messages are obeyed in turn. */
export class Conversation {
  private readonly instrument: EmulatedInstrument;
  private readonly onReply: (reply: Buffer) => void;
  private pending = "";
  private turn = Promise.resolve();

  constructor(instrument: EmulatedInstrument, onReply: (reply: Buffer) => void) {
    this.instrument = instrument;
    this.onReply = onReply;
  }

  /** `ended` is a bus's own end of message. Resolves when all that is whole has been obeyed. */
  hear(bytes: Buffer, ended = false): Promise<void> {
    const { frame = LINE } = this.instrument;
    this.pending = (this.pending + bytes.toString("latin1")).slice(0, INPUT_BUFFER_BYTES);
    const messages: string[] = [];
    for (let found = frame.exec(this.pending); found; found = frame.exec(this.pending)) {
      messages.push(found[1]);
      this.pending = this.pending.slice(found[0].length);
    }
    if ((ended || this.pending.length === INPUT_BUFFER_BYTES) && this.pending !== "") {
      messages.push(this.pending);
      this.pending = "";
    }
    this.turn = this.turn.then(async () => {
      for (const message of messages) {
        const reply = await this.instrument.respond(message);
        if (reply) this.onReply(reply);
      }
    });
    return this.turn;
  }
}

/** An instrument on a bus, where a reply waits until the controller reads it. */
export class BusDevice {
  private readonly instrument: EmulatedInstrument;
  private readonly onFailure: (error: unknown) => void;
  private conversation: Conversation;
  private replies: Buffer[] = [];
  private wake?: () => void;

  constructor(instrument: EmulatedInstrument, onFailure: (error: unknown) => void) {
    this.instrument = instrument;
    this.onFailure = onFailure;
    this.conversation = this.clear();
  }

  /** A device clear: whatever was asked before is never answered. */
  clear(): Conversation {
    const replies: Buffer[] = [];
    this.replies = replies;
    this.conversation = new Conversation(this.instrument, (reply) => {
      replies.push(reply);
      if (replies === this.replies) this.wake?.();
    });
    return this.conversation;
  }

  write(bytes: Buffer, ended: boolean): void {
    this.conversation.hear(bytes, ended).catch(this.onFailure);
  }

  /** Up to `size` bytes of the next reply, and whether they end it. Undefined if none comes in time. */
  async read(size: number, timeoutMs: number): Promise<{ bytes: Buffer; end: boolean } | undefined> {
    const { replies } = this;
    if (replies.length === 0) {
      await new Promise<void>((wake) => {
        const timer = setTimeout(wake, Math.min(timeoutMs, 2 ** 31 - 1)).unref();
        this.wake = () => {
          clearTimeout(timer);
          wake();
        };
      });
    }
    const reply = replies.shift();
    if (reply && reply.length > size) replies.unshift(reply.subarray(size));
    return reply && { bytes: reply.subarray(0, size), end: reply.length <= size };
  }
}
