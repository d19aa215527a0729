/** Takes off what a web page, a mail or a terminal adds to a text. Every line keeps its number. */

const INVISIBLE = /\p{Cc}\[[\d;]{0,20}[mK]|[\u200b-\u200d\u2060\ufeff\u00ad]/gu;
const WIDE = /[\uff01-\uff5e\u00a0\u2000-\u200a\u202f\u3000]/g;
const MARKUP = /[<[]\/?(?:code|pre|quote|tt|b|i|p|br|strong|em)(?:[= ][^<>[\]\n]{0,80})?\/?[>\]]/gi;
const ENTITIES: Partial<Record<string, string>> = {
  quot: '"',
  "#34": '"',
  "#39": "'",
  lt: "<",
  gt: ">",
  amp: "&",
  nbsp: " ",
};
/** A device tree's list of cells may end with > at the start of a line. */
const MAIL_QUOTE = /^(?:[ \t]{0,3}>(?![ \t]{0,9}[;,])){1,9}|^[ \t]{0,9}```\w{0,20}$/gm;

export function withoutMarkup(text: string): string {
  return text
    .replace(/\r\n?/g, "\n")
    .replace(INVISIBLE, "")
    .replace(WIDE, (one) => one.normalize("NFKC"))
    .replace(MARKUP, " ")
    .replace(/&(#?\w{2,4});/g, (whole, name: string) => ENTITIES[name] ?? whole)
    .replace(MAIL_QUOTE, "");
}

/** A piece of the user's text for a message. */
export function excerpt(text: string): string {
  return JSON.stringify(text.trim().slice(0, 40));
}
