import type { Dialect } from "../dialect.ts";
import type { Turntable } from "../instruments.ts";

/** Bits of *ESR?. */
const FAULTS: readonly [bit: number, problem: string][] = [
  [
    8,
    "reports a device fault, such as a stalled motor or a limit switch. Check the table and the controller's display.",
  ],
  [16, "refused a move as out of range. Make the bench's min and max fit the limits set in the controller."],
  [32, "did not understand a command. Check that the bench names the right driver."],
];

/** ETS-Lindgren (EMCO) 2090. It is not SCPI: `*OPC?` answers at once, with 0 while the table moves. */
export const ets2090: Dialect<Turntable> = {
  name: "ets-2090",
  recognises: ({ maker, model }) => /^(?:EMCO|ETS)/i.test(maker) && /^2090(?!-TWR)/i.test(model),
  open: async (link) => {
    const ask = async (query: string, form: RegExp): Promise<number> => {
      const reply = await link.ask(query);
      if (!form.test(reply)) throw link.garbled(query, reply);
      return Number(reply);
    };
    const checkFaults = async (): Promise<void> => {
      const status = await ask("*ESR?", /^\+?\d{1,3}$/);
      const fault = FAULTS.find(([bit]) => status & bit);
      if (fault) throw link.fault(fault[1]);
    };
    // In mode N1 the controller ignores the decimals of a target.
    await link.send("N2");
    await ask("*ESR?", /^\+?\d{1,3}$/);
    return {
      resolutionDeg: 0.1,
      toleranceDeg: 0.5,
      state: async () => {
        const moving = (await ask("*OPC?", /^\+?[01]$/)) === 0;
        if (!moving) await checkFaults();
        return { moving, angleDeg: await ask("CP?", /^[+-]?\d{1,4}\.\d$/) };
      },
      startMove: async (angleDeg, way) => {
        // A plain SK takes the short way in continuous mode, which can be through the cable's stop.
        await link.send(`${way > 0 ? "SKP" : "SKN"} ${angleDeg.toFixed(1)}`);
        await checkFaults();
      },
      stop: async () => {
        await link.send("ST");
        // ST has no reply, so this one shows that it arrived.
        await ask("*OPC?", /^\+?[01]$/);
      },
    };
  },
};
