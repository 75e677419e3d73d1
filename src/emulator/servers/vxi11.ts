import { Turns } from "../../../common/waiting.ts";
import {
  CORE,
  END_FLAG,
  END_REASON,
  type Field,
  type Fields,
  IO_TIMEOUT,
  PORT_MAPPER,
  packRecord,
  REPLY,
  RecordReader,
} from "../../../drivers/transports/rpc.ts";
import { BusDevice, type EmulatedInstrument } from "../instrument.ts";
import { LOOPBACK, listen, type OnFailure, type Server } from "./socket.ts";

const [NO_PROGRAM, NO_PROCEDURE] = [1, 3];
const [NOT_ACCESSIBLE, BAD_LINK, BAD_PARAMETER, UNSUPPORTED] = [3, 4, 5, 8];
const COUNT_REASON = 1;
const LARGEST_READ = 16 * 1024 * 1024;

/** Gives a call's results, or undefined for a procedure that it does not have. */
type Procedures = (procedure: number, args: Fields, version: number) => Promise<Field[] | undefined>;

function serveRpc(program: number, perClient: () => Procedures, onFailure: OnFailure, port?: number): Promise<Server> {
  return listen(
    (send) => {
      const [reader, turns, procedures] = [new RecordReader(), new Turns(), perClient()];
      return (bytes) =>
        turns.take(async () => {
          for (const call of reader.push(bytes)) {
            const [xid, , , called, version, procedure] = call.words(6);
            call.skipAuthentication();
            call.skipAuthentication();
            const results =
              called !== program ? undefined : procedure === 0 ? [] : await procedures(procedure, call, version);
            send(
              packRecord([
                xid,
                REPLY,
                0,
                0,
                0,
                ...(results ? [0, ...results] : [called === program ? NO_PROCEDURE : NO_PROGRAM]),
              ]),
            );
          }
        });
    },
    onFailure,
    port,
  );
}

/** One VXI-11 server for several devices, by name. `maxRecvSize` is the most that it takes in one write. */
export function serveVxi11(
  instruments: ReadonlyMap<string, EmulatedInstrument>,
  onFailure: OnFailure,
  maxRecvSize = 1024,
): Promise<Server> {
  const perClient = (): Procedures => {
    // The first link's number is 0, which is valid.
    const links: (BusDevice | undefined)[] = [];
    return async (procedure, args) => {
      if (procedure === CORE.createLink) {
        args.words(3);
        const instrument = instruments.get(args.bytes().toString().toLowerCase());
        return instrument
          ? [0, links.push(new BusDevice(instrument, onFailure)) - 1, 0, maxRecvSize]
          : [NOT_ACCESSIBLE, 0, 0, 0];
      }
      const link = args.word();
      const device = links[link];
      if (procedure === CORE.write) {
        const [, , flags] = args.words(3);
        const bytes = args.bytes();
        if (!device || bytes.length > maxRecvSize) return [device ? BAD_PARAMETER : BAD_LINK, 0];
        device.write(bytes, (flags & END_FLAG) !== 0);
        return [0, bytes.length];
      }
      if (procedure === CORE.read) {
        const [size, timeoutMs] = args.words(2);
        if (!device || size > LARGEST_READ) return [device ? BAD_PARAMETER : BAD_LINK, 0, Buffer.alloc(0)];
        const part = await device.read(size, timeoutMs);
        if (!part) return [IO_TIMEOUT, 0, Buffer.alloc(0)];
        return [0, (part.end ? END_REASON : 0) | (part.bytes.length === size ? COUNT_REASON : 0), part.bytes];
      }
      if (procedure === CORE.clear) device?.clear();
      else if (procedure === CORE.destroyLink) links[link] = undefined;
      else return [UNSUPPORTED, 0];
      return [device ? 0 : BAD_LINK];
    };
  };
  return serveRpc(CORE.program, perClient, onFailure);
}

/** Tells clients the core's port. It needs port 111, which takes an administrator's rights on most systems. */
export function servePortMapper(corePort: number, onFailure: OnFailure): Promise<Server> {
  const procedures: Procedures = async (procedure, args, version) => {
    if (procedure !== PORT_MAPPER.getPort) return undefined;
    const known = args.word() === CORE.program;
    // From version 3 on, the answer is an address in words.
    if (version > PORT_MAPPER.version)
      return [Buffer.from(known ? `${LOOPBACK}.${corePort >> 8}.${corePort & 255}` : "")];
    return [known ? corePort : 0];
  };
  return serveRpc(PORT_MAPPER.program, () => procedures, onFailure, PORT_MAPPER.port);
}
