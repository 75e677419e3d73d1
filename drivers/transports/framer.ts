const [LF, CR, SPACE, HASH] = [0x0a, 0x0d, 0x20, 0x23];
const isLineEnd = (byte: number): boolean => byte === LF || byte === CR || byte === 0;
/** Far above the 1.6 MB of an analyzer's longest trace. */
export const MAX_REPLY_BYTES = 32 * 1024 * 1024;

/** Cuts a byte stream into replies, however it was split on the way. `take…` gives undefined until a reply is whole. */
export class Framer {
  private buffer = Buffer.alloc(4096);
  private start = 0;
  private end = 0;
  /** No line ends before this. */
  private searched = 0;

  push(bytes: Uint8Array): void {
    if (this.end + bytes.length > this.buffer.length) {
      const larger = Buffer.alloc(Math.max(4096, 2 * (this.end - this.start + bytes.length)));
      this.buffer.copy(larger, 0, this.start, this.end);
      [this.buffer, this.searched, this.end, this.start] = [larger, 0, this.end - this.start, 0];
    }
    this.buffer.set(bytes, this.end);
    this.end += bytes.length;
  }

  get size(): number {
    return this.end - this.start;
  }

  clear(): void {
    this.start = this.end = this.searched = 0;
  }

  /** The next line that is not empty, trimmed. Instruments end one with LF, CR or NUL. */
  takeLine(): string | undefined {
    this.skipPadding();
    let end = Math.max(this.start, this.searched);
    while (end < this.end && !isLineEnd(this.buffer[end])) end++;
    this.searched = end;
    if (end === this.end) return undefined;
    const line = this.buffer.toString("latin1", this.start, end).trim();
    this.start = end + 1;
    return line;
  }

  /** An IEEE 488.2 definite block. It is read by its count, since its bytes can hold LF and it need not end in one. */
  takeBlock(): Buffer | undefined {
    this.skipPadding();
    if (this.size === 0) return undefined;
    const head = this.buffer.toString("latin1", this.start, Math.min(this.end, this.start + 11));
    const digits = Number(head[1] ?? 1);
    const count = head.slice(2, 2 + digits);
    if (this.buffer[this.start] !== HASH || !(digits >= 1) || !/^\d*$/.test(count)) {
      throw new Error("the reply is not a definite binary block");
    }
    if (count.length < digits) return undefined;
    if (Number(count) > MAX_REPLY_BYTES) throw new Error(`the reply claims ${Number(count)} bytes`);
    const first = this.start + 2 + digits;
    if (this.end < first + Number(count)) return undefined;
    this.start = first + Number(count);
    return Buffer.from(this.buffer.subarray(first, this.start));
  }

  /** The last reply's terminator, or a stray NUL, can come late. */
  private skipPadding(): void {
    while (this.start < this.end && (isLineEnd(this.buffer[this.start]) || this.buffer[this.start] === SPACE))
      this.start++;
  }
}
