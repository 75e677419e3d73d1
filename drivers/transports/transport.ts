/** An open byte stream to one instrument. */
export interface Transport {
  write(bytes: Buffer): Promise<void>;
  /** On a bus where an instrument talks only when it is told to: lets it talk once, for this long at most. */
  listen?(timeoutMs: number): Promise<void>;
  /** On a bus that instruments share: keeps the others off it for one exchange. */
  exclusively?<Result>(exchange: () => Promise<Result>): Promise<Result>;
  /** `failed` says that an exchange was cut short, so that its reply may yet come. */
  close(failed: boolean): Promise<void>;
}

export interface Listener {
  onData(bytes: Buffer): void;
  /** The other side has gone. */
  onEnd(): void;
}

/** Opens the stream, as often as it is asked. It rejects with a reason in plain words. */
export type Opener = (listener: Listener, timeoutMs: number) => Promise<Transport>;

/** A way to an instrument, with the clock that goes with it: the real ones, or a trace's. */
export interface Wire {
  readonly open: Opener;
  now(): number;
  pause(ms: number, signal?: AbortSignal): Promise<void>;
}
