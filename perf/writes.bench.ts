// The speed workload: WRITES legal 8-bit writes to an RW1063 at 5 V, pin by pin, as writes.v makes them.
import { bench, ns, rw1063 } from "lcdbench";

const writes = Number(process.env.WRITES ?? 2_000_000);

export default bench("writes", async (sim) => {
  const { RS, E, DB } = sim.add(rw1063({ powerOn: false })).pins;
  RS.set(0);
  DB.set(0);
  await sim.wait(ns(1000));
  for (let i = 0; i < writes; i++) {
    const data = i % 17 !== 0;
    RS.set(data ? 1 : 0);
    DB.set(data ? 0x20 + ((i * 7) % 90) : 0x80);
    await sim.wait(ns(100));
    E.set(1);
    await sim.wait(ns(300));
    E.set(0);
    await sim.wait(ns(20_000));
  }
});
