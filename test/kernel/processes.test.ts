import { setTimeout as sleep } from "node:timers/promises";
import fc from "fast-check";
import { bench, ms, ns, seconds, us } from "lcdbench";
import { describe, expect, test } from "vitest";

const errorsOf = async (body) => (await bench("test", body).run()).errors;
const runs = async (body) => expect(await errorsOf(body)).toEqual([]);

describe("time", () => {
  test("is exact: after two hours, 62.5 ns is still 62.5 ns", () =>
    runs(async (sim) => {
      await sim.wait(seconds(7200));
      for (let cycle = 0; cycle < 1000; cycle++) await sim.wait(ns(62.5));
      expect(sim.nowNs).toBe(7200e9 + 62_500);
    }));

  test("ends at two and a half hours", async () => {
    expect(await errorsOf((sim) => sim.wait(seconds(9001)))).toEqual([expect.stringContaining("past the 2.5 hours")]);
  });

  test("needs a unit, and does not run backwards", async () => {
    expect(await errorsOf((sim) => sim.wait(60))).toEqual([expect.stringContaining("write ns(60)")]);
    expect(await errorsOf((sim) => sim.wait(ns(-1)))).toEqual([expect.stringContaining("zero or more")]);
  });
});

describe("processes", () => {
  test("wake in order of time, and at one time in the order in which they began to wait", async () => {
    const plans = fc.array(fc.array(fc.integer({ min: 1, max: 4 }), { maxLength: 6 }), { minLength: 1, maxLength: 4 });
    const inOrder = async (delays) => {
      const expected = [];
      const queue = delays.map((_, process) => ({ process, time: 0, step: 0 }));
      while (queue.length > 0) {
        const { process, time, step } = queue.sort((a, b) => a.time - b.time).shift();
        expected.push([process, time]);
        if (step < delays[process].length) queue.push({ process, time: time + delays[process][step], step: step + 1 });
      }
      const log = [];
      await runs(async (sim) => {
        const follow = async (plan, process) => {
          log.push([process, sim.nowNs]);
          for (const delay of plan) {
            await sim.wait(ns(delay));
            log.push([process, sim.nowNs]);
          }
        };
        for (const task of delays.map((plan, process) => sim.fork(() => follow(plan, process)))) await task.join();
      });
      expect(log).toEqual(expected);
    };
    await fc.assert(fc.asyncProperty(plans, inOrder), { seed: 2, numRuns: 100 });
  });

  test("pass an edge along in delta cycles, in no time", () =>
    runs(async (sim) => {
      const [a, b, c] = ["a", "b", "c"].map((name) => sim.net(name));
      const buffer = (from, to) => async () => {
        await sim.rising(from);
        to.set(1);
      };
      sim.fork(buffer(b, c));
      sim.fork(buffer(a, b));
      await sim.wait(ns(5));
      a.set(1);
      expect([await sim.rising(c), sim.nowNs]).toEqual([true, 5]);
    }));

  test("wait for the edges of a clock, or give up at a timeout", () =>
    runs(async (sim) => {
      const [clock, still] = [sim.net("clock"), sim.net("still", 4)];
      const running = sim.clock(clock, ns(62.5));
      expect([await sim.rising(clock, us(1)), sim.nowNs]).toEqual([true, 31.25]);
      expect([await sim.falling(clock), sim.nowNs]).toEqual([true, 62.5]);
      expect([await sim.change(still, ns(100)), sim.nowNs]).toEqual([false, 162.5]);
      running.stop();
      expect(await sim.change(clock, us(1))).toBe(false);
    }));

  test("can run branches with Promise.all and Promise.race", () =>
    runs(async (sim) => {
      const [a, b] = [sim.net("a"), sim.net("b")];
      await Promise.all([a.pulse(ns(30)), b.pulse(ns(10)).then(() => b.pulse(ns(5)))]);
      expect([sim.nowNs, a.value, b.value]).toEqual([30, 0, 0]);
      await Promise.race([sim.rising(a), sim.wait(ns(7))]);
      expect(sim.nowNs).toBe(37);
    }));

  test("of two simulations run side by side without touching", async () => {
    const counted = (step) =>
      runs(async (sim) => {
        for (let count = 0; count < 100_000; count++) await sim.wait(ns(step));
        expect(sim.nowNs).toBe(100_000 * step);
      });
    await Promise.all([counted(3), counted(7)]);
  });

  test("share an open-drain line with a pull-up", () =>
    runs(async (sim) => {
      const line = sim.net("line");
      const other = line.driver("other");
      line.pull("up");
      const levels = [line.value];
      other.set(0);
      levels.push(line.value);
      other.set("z");
      line.pull("down");
      levels.push(line.value);
      line.pull("none");
      expect([...levels, line.value]).toEqual([1, 0, 0, "z"]);
    }));
});

describe("a bench that cannot go on fails with the cause", () => {
  const CASES = {
    "zero-delay loop at 0 ns": async (sim) => {
      for (;;) await sim.wait(ns(0));
    },
    "zero-delay loop at 5 ns": async (sim) => {
      const [a, b] = [sim.net("a"), sim.net("b")];
      const follower = (from, to, level) => async () => {
        while (await sim.change(from)) to.set(level(from.read()));
      };
      sim.fork(follower(a, b, (level) => level));
      sim.fork(follower(b, a, (level) => 1 - level));
      await sim.wait(ns(5));
      a.set(1);
      await sim.wait(ns(5));
    },
    "the bench waits for a rising edge of never, and nothing is left": (sim) => sim.rising(sim.net("never")),
    "waits for a falling edge of never, and it has not come": async (sim) => {
      sim.clock(sim.net("clock"), us(1));
      await sim.falling(sim.net("never"));
    },
    "the bench awaited something that is not simulated time, at 1 ms": async (sim) => {
      await sim.wait(ms(1));
      await sleep(50);
    },
    "poller awaited something that is not simulated time": async (sim) => {
      sim.fork(() => new Promise(() => {}), "poller");
      await sim.wait(ms(1));
    },
    "is an `await` missing?": async (sim) => {
      sim.net("a").pulse(ns(5));
    },
    "RangeError: from the fork": async (sim) => {
      sim.fork(() => Promise.reject(new RangeError("from the fork")));
      await sim.wait(ms(1));
    },
    "contention at 0 ns: the bench and other drive a": async (sim) => {
      const a = sim.net("a");
      a.set(0);
      a.driver("other").set(1);
      await sim.wait(ns(1));
    },
    'a takes 0 to 1, "x" or "z", not 2': (sim) => sim.net("a").set(2),
    "a has bits 3 down to 0, not 4 down to 4": (sim) => sim.net("a", 4).bits(4),
    "a has bits 3 down to 0, not 1 down to 2": (sim) => sim.net("a", 4).bits(1, 2),
    "a has bits 3 down to 0, not 1 down to -1": (sim) => sim.net("a", 4).bits(1, -1),
    "a has bits 3 down to 0, not 1.5 down to 0": (sim) => sim.net("a", 4).bits(1.5, 0),
    "a is a bus and has no rising edge": (sim) => sim.rising(sim.net("a", 2)),
    "add a net before the bench's first wait": (sim) => sim.wait(ns(1)).then(() => sim.net("late")),
  };

  test.each(Object.keys(CASES))("%s", async (message) => {
    expect(await errorsOf(CASES[message])).toEqual([expect.stringContaining(message)]);
  });
});
