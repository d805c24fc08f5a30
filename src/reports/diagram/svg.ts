/// <reference path="./wavedrom.d.ts" />
import wavedrom, { type Element } from "wavedrom";
import narrow from "wavedrom/skins/narrow.js";
import narrower from "wavedrom/skins/narrower.js";
import type { WaveJson } from "./wave.js";

const SKINS = { ...narrow, ...narrower };

/** How WaveDrom styles a plain line between two nodes, and the dashed guide that a datasheet has there. */
const PLAIN_LINE = "fill:none;stroke:#00F;stroke-width:1";
const GUIDE = "fill:none;stroke:#777;stroke-width:1;stroke-dasharray:2,2";
/** At the skin's own size, names overrun their room in any font wider than Helvetica. */
const STYLE = "text{font:12px Helvetica,Arial,sans-serif}.s1{stroke-linecap:butt}";
/** Bricks that look the same when they are stretched. */
const FLAT = /^#(000|111|zzz|vvv-\d)$/;

/** A whole SVG document, with no more of WaveDrom's 40 kB skin than it uses. */
export function svgOf(wave: WaveJson): string {
  const { skin } = wave.config;
  // WaveDrom draws into the skin that it is given.
  const drawn = wavedrom.renderAny(0, structuredClone(wave), { [skin]: structuredClone(SKINS[skin]) });
  const [style, defs, body] = childrenOf(drawn);
  const used = new Set<string>();
  const small = slimmed(body, used);
  const needed = childrenOf(defs).filter((one) => one[0] === "marker" || used.has(`#${attributesOf(one).id}`));
  const sheet: Element = ["style", `${style.at(-1)}${STYLE}`];
  return `${wavedrom.onml.stringify(["svg", attributesOf(drawn), sheet, ["defs", ...needed], small])}\n`;
}

function childrenOf(element: Element): Element[] {
  return element.filter((part) => Array.isArray(part));
}

function attributesOf([, first]: Element): Record<string, string | number> {
  return typeof first === "object" && !Array.isArray(first) ? first : {};
}

/** Joins runs of one brick, dashes the guides, and notes in `used` the bricks that remain. */
function slimmed(element: Element, used: Set<string>): Element {
  const attributes = attributesOf(element);
  if (element[0] === "text") return element;
  if (attributes.style === PLAIN_LINE) return [element[0], { ...attributes, style: GUIDE }];
  const kept: Element[] = [];
  let run = 0;
  for (const child of childrenOf(element)) {
    const brick = attributesOf(child)["xlink:href"] as string | undefined;
    const last = attributesOf(kept.at(-1) ?? ["g"]);
    if (brick) used.add(brick);
    if (brick && FLAT.test(brick) && last["xlink:href"] === brick) {
      last.transform = `${String(last.transform ?? "").replace(/ ?scale.*/, "")} scale(${++run},1)`;
    } else {
      kept.push(slimmed(child, used));
      run = 1;
    }
  }
  return [element[0], attributes, ...kept];
}
