// The package has no types of its own.
declare module "wavedrom" {
  /** JsonML: a tag, then its attributes and its children. */
  export type Element = [tag: string, ...rest: (Record<string, string | number> | Element | string)[]];
  const wavedrom: {
    renderAny(index: number, source: object, skins: Record<string, Element>): Element;
    onml: { stringify(element: Element): string };
  };
  export default wavedrom;
}

declare module "wavedrom/skins/*" {
  const skins: Record<string, import("wavedrom").Element>;
  export default skins;
}
