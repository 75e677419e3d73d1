// ONC RPC version 2 over TCP (RFC 5531), as far as VXI-11 needs it. The client and the emulator's server share it.
import { MAX_REPLY_BYTES } from "./framer.ts";

export const PORT_MAPPER = { port: 111, program: 100_000, version: 2, getPort: 3, tcp: 6 } as const;
export const CORE = {
  program: 0x0607af,
  version: 1,
  createLink: 10,
  write: 11,
  read: 12,
  clear: 15,
  destroyLink: 23,
} as const;
/** A write's flag, and a read's reason, for the end of a message. */
export const [END_FLAG, END_REASON] = [8, 4];
export const IO_TIMEOUT = 15;
export const [CALL, REPLY, RPC_VERSION] = [0, 1, 2];
const LAST_FRAGMENT = 0x8000_0000;

/** A 32-bit word, or counted bytes. */
export type Field = number | Buffer;

/** One record of one fragment. */
export function packRecord(fields: readonly Field[]): Buffer {
  const word = (value: number): Buffer => Buffer.from(Uint32Array.of(value).buffer).swap32();
  const body = Buffer.concat(
    fields.flatMap((field) =>
      typeof field === "number" ? [word(field)] : [word(field.length), field, Buffer.alloc(-field.length & 3)],
    ),
  );
  return Buffer.concat([word(LAST_FRAGMENT + body.length), body]);
}

/** Reads a record's fields in turn, and throws past its end. */
export class Fields {
  private readonly record: Buffer;
  private at = 0;

  constructor(record: Buffer) {
    this.record = record;
  }

  word(): number {
    return this.next(4).readUInt32BE();
  }

  words(count: number): number[] {
    return Array.from({ length: count }, () => this.word());
  }

  bytes(): Buffer {
    const length = this.word();
    return this.next(length + (-length & 3)).subarray(0, length);
  }

  /** A credential or a verifier. */
  skipAuthentication(): void {
    this.word();
    this.bytes();
  }

  private next(length: number): Buffer {
    if (this.at + length > this.record.length) throw new Error("an RPC record is cut short");
    this.at += length;
    return this.record.subarray(this.at - length, this.at);
  }
}

/** Joins a stream's fragments into records. */
export class RecordReader {
  private pending: Buffer = Buffer.alloc(0);
  private fragments: Buffer[] = [];
  private size = 0;

  push(bytes: Buffer): Fields[] {
    const records: Fields[] = [];
    this.pending = Buffer.concat([this.pending, bytes]);
    while (this.pending.length >= 4) {
      const mark = this.pending.readUInt32BE();
      const length = mark % LAST_FRAGMENT;
      if (this.size + length > MAX_REPLY_BYTES) throw new Error("what answers there does not speak RPC");
      if (this.pending.length < 4 + length) break;
      this.fragments.push(this.pending.subarray(4, 4 + length));
      this.size += 4 + length;
      this.pending = this.pending.subarray(4 + length);
      if (mark < LAST_FRAGMENT) continue;
      records.push(new Fields(Buffer.concat(this.fragments)));
      [this.fragments, this.size] = [[], 0];
    }
    return records;
  }
}
