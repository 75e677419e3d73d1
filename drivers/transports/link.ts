import { AnechoicError, messageOf, printable, quote } from "../../common/errors.ts";
import { Framer, MAX_REPLY_BYTES } from "./framer.ts";
import type { Opener, Transport } from "./transport.ts";

/** One opening of the transport. Bytes of an earlier one can never reach a later one's framer. */
interface Connection {
  readonly framer: Framer;
  transport?: Transport;
  ended: boolean;
  onChange?: () => void;
}

/**
 * Commands and replies to one instrument, one exchange at a time, each with a bound on its wait. A failed exchange
 * drops the connection, so that a late reply is never taken for the next one; the next exchange opens a new one.
 */
export class Link {
  /** Starts every message about this instrument. */
  readonly label: string;
  readonly timeoutMs: number;
  private readonly opener: Opener;
  private connection?: Connection;
  private queue: Promise<unknown> = Promise.resolve();

  constructor(label: string, opener: Opener, timeoutMs: number) {
    this.label = label;
    this.opener = opener;
    this.timeoutMs = timeoutMs;
  }

  async send(command: string): Promise<void> {
    await this.exchange(command, () => true, this.timeoutMs);
  }

  ask(query: string, timeoutMs = this.timeoutMs): Promise<string> {
    return this.exchange(query, (framer) => framer.takeLine(), timeoutMs);
  }

  /** A reply of several lines, up to the one that `isLast` accepts. */
  askLines(query: string, isLast: (line: string) => boolean): Promise<string[]> {
    const lines: string[] = [];
    const take = (framer: Framer): string[] | undefined => {
      for (let line = framer.takeLine(); line !== undefined; line = framer.takeLine()) {
        lines.push(line);
        if (isLast(line)) return lines;
      }
      return undefined;
    };
    return this.exchange(query, take, this.timeoutMs);
  }

  askBlock(query: string, timeoutMs = this.timeoutMs): Promise<Buffer> {
    return this.exchange(query, (framer) => framer.takeBlock(), timeoutMs);
  }

  /** The error for something that this instrument did or said. */
  fault(problem: string): AnechoicError {
    return new AnechoicError("instrument", `${this.label} ${problem}`);
  }

  /** The error for a reply that makes no sense. */
  garbled(query: string, reply: string): AnechoicError {
    return this.fault(
      `answered ${query} with ${quote(reply)}. Check its cable, and that the bench names the right driver.`,
    );
  }

  async close(): Promise<void> {
    await this.queue;
    await this.drop();
  }

  private exchange<Reply>(
    command: string,
    take: (framer: Framer) => Reply | undefined,
    timeoutMs: number,
  ): Promise<Reply> {
    const result = this.queue.then(async () => {
      const connection = await this.connect();
      try {
        return await this.converse(connection, command, take, timeoutMs);
      } catch (error) {
        await this.drop();
        throw error;
      }
    });
    this.queue = result.catch(() => undefined);
    return result;
  }

  private async converse<Reply>(
    connection: Connection,
    command: string,
    take: (framer: Framer) => Reply | undefined,
    timeoutMs: number,
  ): Promise<Reply> {
    let timer: NodeJS.Timeout | undefined;
    const lost = (): AnechoicError =>
      new AnechoicError(
        "connection",
        `${this.label} dropped the connection during ${command}. Check its power and cable.`,
      );
    try {
      return await new Promise<Reply>((resolve, reject) => {
        const silence = `did not answer ${command} in ${timeoutMs / 1000} s. Check that it is on, and that no other program holds it.`;
        // Bytes that came while this process was busy are read before the wait is called over.
        timer = setTimeout(
          () => setImmediate(() => reject(new AnechoicError("timeout", `${this.label} ${silence}`))),
          timeoutMs,
        );
        const look = (): void => {
          try {
            if (connection.framer.size > MAX_REPLY_BYTES) throw new Error("the reply has no end");
            const reply = take(connection.framer);
            if (reply !== undefined) resolve(reply);
            else if (connection.ended) reject(lost());
          } catch (error) {
            reject(this.fault(`answered ${command}, but ${messageOf(error)}.`));
          }
        };
        connection.framer.clear();
        connection.transport?.write(Buffer.from(`${command}\n`, "latin1")).then(
          () => {
            connection.onChange = look;
            look();
          },
          () => reject(lost()),
        );
      });
    } finally {
      clearTimeout(timer);
      connection.onChange = undefined;
    }
  }

  private async connect(): Promise<Connection> {
    if (this.connection && !this.connection.ended) return this.connection;
    await this.drop();
    const connection: Connection = { framer: new Framer(), ended: false };
    const onData = (bytes: Buffer): void => {
      if (connection.framer.size <= MAX_REPLY_BYTES) connection.framer.push(bytes);
      connection.onChange?.();
    };
    const onEnd = (): void => {
      connection.ended = true;
      connection.onChange?.();
    };
    try {
      connection.transport = await this.opener({ onData, onEnd }, this.timeoutMs);
    } catch (cause) {
      const advice = "Check its power, its cable and its resource in the bench file.";
      throw new AnechoicError(
        "connection",
        `${this.label} cannot be reached: ${printable(messageOf(cause))}. ${advice}`,
        { cause },
      );
    }
    this.connection = connection;
    return connection;
  }

  private async drop(): Promise<void> {
    const transport = this.connection?.transport;
    this.connection = undefined;
    await transport?.close();
  }
}
