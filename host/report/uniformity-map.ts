/** The screen from the front, with the luminance of white at each point of a set. */
import { limitsOf, uniformityName } from "../analysis/optical/limits.js";
import { POINT_SETS } from "../analysis/optical/points.js";
import type { PointCount } from "../analysis/optical/points.js";
import type { OpticalRecord } from "../record/optical-record.js";
import { measuredText, VERDICT_TEXT } from "./check-text.js";
import { markup } from "./markup.js";
import type { Content, Markup } from "./markup.js";

const SCREEN = { width: 510, height: 300 };
const SPOT = { width: 78, height: 42, margin: 5 };
/** The shade is darkest from this share of the brightest down, and black text still reads on it. */
const DARKEST = { share: 0.5, lightnessPercent: 62 };

const KEY = markup`<p class="key">Seen from the front, not to scale. Each point has its luminance in cd/m² and its share of the set's brightest;
a dimmer point is darker. A heavy frame marks a point that is too dim beside the brightest.</p>`;

/** One for each set that the profile grades and the readings have begun. */
export function uniformityMaps(record: OpticalRecord): Markup | undefined {
  const nitsAt = new Map(record.readings.values.map(({ name, value }) => [name, value]));
  const counts = new Set(limitsOf(record.profile).flatMap(({ points }) => points ?? []));
  const maps = [...counts]
    .filter((count) => POINT_SETS[count].some(({ name }) => nitsAt.has(name)))
    .map((count) => uniformityMap(count, nitsAt, record));
  return maps.length > 0 ? markup`<div class="plots">${maps}</div>${KEY}` : undefined;
}

function uniformityMap(
  count: PointCount,
  nitsAt: ReadonlyMap<string, number>,
  { checks }: OpticalRecord,
): Markup {
  const check = checks.find(({ name }) => name === uniformityName(count));
  const given = POINT_SETS[count].flatMap(({ name }) => nitsAt.get(name) ?? []);
  const [dimmest, brightest] = [Math.min(...given), Math.max(...given)];
  const failedRatio = (check?.verdict === "fail" ? check.max : undefined) ?? Infinity;
  const hasExtremes = given.length === count && dimmest < brightest;
  const spots = POINT_SETS[count].map(({ name, x, y }) => {
    const place = markup`translate(${along(x, "width")} ${along(y, "height")})`;
    const nits = nitsAt.get(name);
    if (nits === undefined) return spot(name, place, "missing", 100, "missing", "");
    const share = nits / brightest;
    const isTooDim = brightest / nits > failedRatio;
    const extreme = hasExtremes && (nits === brightest ? "max" : nits === dimmest && "min");
    const words = [`${(100 * share).toFixed(0)} %`, isTooDim ? "LOW" : extreme].filter(Boolean);
    const figure = String(Number(nits.toFixed(2)));
    return spot(name, place, isTooDim ? "fail" : "", lightnessOf(share), figure, words.join(" "));
  });
  const verdict = check
    ? markup`${check.measured && `max ÷ min = ${measuredText(check)}, allowed ${check.max}: `}<span class="verdict">${VERDICT_TEXT[check.verdict]}</span>`
    : "for the average only";
  return markup`<figure class="map"><figcaption class="${check?.verdict}"><b>${count} points</b>: ${verdict}</figcaption>
<svg viewBox="0 0 ${SCREEN.width} ${SCREEN.height}" role="img" aria-label="The luminance at ${count} points"><rect class="screen" x="1" y="1" width="${SCREEN.width - 2}" height="${SCREEN.height - 2}"/>${spots}</svg></figure>\n`;
}

/** An edge point is moved in until all of it shows. */
function along(share: number, side: "width" | "height"): number {
  const inset = SPOT[side] / 2 + SPOT.margin;
  return Math.min(Math.max(share * SCREEN[side], inset), SCREEN[side] - inset);
}

function lightnessOf(share: number): number {
  const depth = Math.min(1, (1 - share) / (1 - DARKEST.share));
  return 100 - depth * (100 - DARKEST.lightnessPercent);
}

function spot(
  name: string,
  place: Content,
  look: string,
  lightnessPercent: number,
  figure: string,
  words: string,
): Markup {
  const { width, height } = SPOT;
  return markup`<g class="spot ${look}" transform="${place}"><title>${name}</title><rect x="${-width / 2}" y="${-height / 2}" width="${width}" height="${height}" rx="5" fill="hsl(0, 0%, ${lightnessPercent}%)"/><text class="nits" y="${words ? -2 : 5}">${figure}</text><text y="14">${words}</text></g>\n`;
}
