import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { headerMatcher, parseMessage } from "../../drivers/scpi/headers.ts";
import { Framer } from "../../drivers/transports/framer.ts";
import { parseResource } from "../../drivers/transports/resource.ts";
import { packRecord, RecordReader } from "../../drivers/transports/rpc.ts";
import { deadResource, linkTo, mock } from "../support/chamber.js";

test("replies come out whole however the stream is split, with or without an LF after a block", () => {
  const line = fc.stringMatching(/^[!-~]{1,30}$/).map((text) => ({ reply: text, bytes: Buffer.from(`${text}\r\n`) }));
  const block = fc
    .tuple(fc.uint8Array({ maxLength: 6000, size: "max" }), fc.constantFrom("", "\n", "\n\0"))
    .map(([data, end]) => ({
      reply: Buffer.from(data),
      bytes: Buffer.concat([Buffer.from(`#${String(data.length).length}${data.length}`), data, Buffer.from(end)]),
    }));
  fc.assert(
    fc.property(
      fc.array(fc.oneof(line, block)),
      fc.array(fc.integer({ min: 1, max: 300 }), { minLength: 1 }),
      (sent, sizes) => {
        const stream = Buffer.concat(sent.map(({ bytes }) => bytes));
        const framer = new Framer();
        let [at, pieces] = [0, 0];
        for (const { reply } of sent) {
          const take = () => (typeof reply === "string" ? framer.takeLine() : framer.takeBlock());
          let taken = take();
          while (taken === undefined && at < stream.length) {
            const size = sizes[pieces++ % sizes.length];
            framer.push(stream.subarray(at, at + size));
            at += size;
            taken = take();
          }
          expect(taken.toString("hex")).toBe(reply.toString("hex"));
        }
      },
    ),
  );
});

describe("a link", () => {
  test("drops what an earlier reply left behind, and keeps callers apart", async () => {
    const link = linkTo(await mock((query) => Buffer.from(`${query}\n\0extra`)));
    expect(await Promise.all(["A?", "B?", "C?"].map((query) => link.ask(query)))).toEqual(["A?", "B?", "C?"]);
  });

  test("reports a dropped connection, and opens a new one", async () => {
    const link = linkTo(await mock((query) => (query === "DROP?" ? Promise.reject(new Error("dropped")) : "1")));
    await expect(link.ask("DROP?")).rejects.toMatchObject({ code: "connection" });
    expect(await link.ask("*OPC?")).toBe("1");
  });

  test.each([
    ["1,2,3", /not a definite binary block/],
    ["#9999999999", /claims 999999999 bytes/],
  ])("refuses %s as a block at once", async (reply, message) => {
    await expect(linkTo(await mock(() => reply)).askBlock("DATA?")).rejects.toThrow(message);
  });

  test("says that nothing listens", async () => {
    await expect(linkTo(await deadResource()).ask("*IDN?")).rejects.toThrow(/Mock cannot be reached: nothing listens/);
  });
});

test.each([
  ["tcpip0::127.0.0.1::5025::socket", { kind: "socket", host: "127.0.0.1", port: 5025 }],
  ["TCPIP::[::1]::5025::SOCKET", { kind: "socket", host: "::1" }],
  ["TCPIP::127.0.0.1::INSTR", { kind: "vxi11", device: "inst0", port: undefined }],
  ["TCPIP0::127.0.0.1,1024::gpib0,5::INSTR", { kind: "vxi11", device: "gpib0,5", port: 1024 }],
  ["ASRL3::INSTR", { kind: "serial", path: "COM3" }],
  ["COM12", { kind: "serial", path: "COM12" }],
  ["ASRL/dev/ttyUSB0::INSTR", { kind: "serial", path: "/dev/ttyUSB0" }],
])("the resource %s is understood", (text, resource) => {
  expect(parseResource({ resource: text })).toMatchObject(resource);
});

test.each([
  "USB0::1::2::3::INSTR",
  "TCPIP::127.0.0.1::hislip0::INSTR",
  "TCPIP::127.0.0.1::99999::SOCKET",
  "127.0.0.1:5025",
  "COM3\n*RST",
])("the resource %j is refused with a way out", (text) => {
  expect(() => parseResource({ resource: text })).toThrow(/TCPIP::host::5025::SOCKET/);
});

test("a GPIB address needs an adapter, and the message names the ways", () => {
  const resource = "GPIB0::18::INSTR";
  expect(() => parseResource({ resource })).toThrow(/GPIB card.*PRLGX-TCPIP.*gpib0,18/);
  expect(parseResource({ resource, adapter: "PRLGX-TCPIP::127.0.0.1::INTFC" })).toMatchObject({
    primary: 18,
    adapter: { port: 1234 },
  });
  expect(parseResource({ resource, adapter: "PRLGX-ASRL::COM4::INTFC" }).adapter).toEqual({
    kind: "serial",
    path: "COM4",
  });
});

test("RPC records come out whole however the stream is split", () => {
  fc.assert(
    fc.property(fc.array(fc.tuple(fc.nat(2 ** 31), fc.uint8Array())), fc.integer({ min: 1, max: 20 }), (sent, size) => {
      const stream = Buffer.concat(sent.map(([word, bytes]) => packRecord([Buffer.from(bytes), word])));
      const reader = new RecordReader();
      const records = Array.from({ length: Math.ceil(stream.length / size) }, (_, i) =>
        reader.push(stream.subarray(i * size, (i + 1) * size)),
      );
      expect(records.flat().map((fields) => [[...fields.bytes()], fields.word()])).toEqual(
        sent.map(([word, bytes]) => [[...bytes], word]),
      );
    }),
  );
});

test("an RPC record may come in several fragments", () => {
  expect(new RecordReader().push(Buffer.from("000000020000800000020102", "hex"))[0].word()).toBe(0x0102);
});

test("headers match in short and long form, and in no form between", () => {
  const match = headerMatcher("[SOURce#]:FREQuency[:CW]?");
  expect(["FREQ?", ":sour:frequency:cw?", "SOUR2:FREQ?"].map(match)).toEqual([[1], [1], [2]]);
  expect(["FREQU?", "FREQ", "FREQ:CW:X?"].filter(match)).toEqual([]);
});

test("a message continues its path after a semicolon, but not inside quotes", () => {
  expect(parseMessage("SENS:FREQ:STAR 1;*WAI;STOP 2;:CALC:PAR:EXT 'a;b,c',S21")).toEqual([
    { header: "SENS:FREQ:STAR", args: ["1"] },
    { header: "*WAI", args: [] },
    { header: "SENS:FREQ:STOP", args: ["2"] },
    { header: ":CALC:PAR:EXT", args: ["'a;b,c'", "S21"] },
  ]);
});
