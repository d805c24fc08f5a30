import { escapeMarkup } from "../text.js";

/** Text that is HTML already. Any other text is escaped on its way into a page. */
export class Markup {
  constructor(readonly text: string) {}
}

type Content = Markup | string | number | false | undefined | readonly Content[];

function textOf(content: Content): string {
  if (content instanceof Markup) return content.text;
  if (typeof content === "object") return content.map(textOf).join("");
  return content === false || content === undefined ? "" : escapeMarkup(String(content));
}

/** A template tag that escapes what is put into it, and drops the template's own indentation. */
export function html(parts: TemplateStringsArray, ...contents: Content[]): Markup {
  return new Markup(parts.map((part, at) => part.replace(/\n\s+/g, "\n") + textOf(contents[at])).join(""));
}

/** Data for the page's script. With no "<" in it, nothing can end its element. */
export function embeddedJson(data: unknown): Markup {
  return html`<script type="application/json">${new Markup(JSON.stringify(data).replaceAll("<", "\\u003c"))}</script>`;
}
