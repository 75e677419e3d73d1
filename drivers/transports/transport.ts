/** An open byte stream to one instrument. */
export interface Transport {
  write(bytes: Buffer): Promise<void>;
  close(): Promise<void>;
}

export interface Listener {
  onData(bytes: Buffer): void;
  /** The other side has gone. */
  onEnd(): void;
}

/** Opens the stream, as often as it is asked. It rejects with a reason in plain words. */
export type Opener = (listener: Listener, timeoutMs: number) => Promise<Transport>;
