// The speed peer: vcd-stream's WebAssembly parser, with no listener, so that it only parses.
const { createReadStream, readFileSync } = require("node:fs");
const { pipeline } = require("node:stream/promises");
const createVcd = require("../test/peers/node_modules/vcd-stream/out/vcd.js");
const webVcdParser = require("../test/peers/node_modules/vcd-stream/lib/web-vcd-parser.js");

async function main() {
  const wasmBinary = readFileSync(require.resolve("../test/peers/node_modules/vcd-stream/out/vcd.wasm"));
  const parser = await webVcdParser(await createVcd({ wasmBinary }));
  await pipeline(createReadStream(process.argv[2]), parser);
  console.log(parser.getTime());
}

main();
