/** Names from the files' own names, for channels that their headers do not tell apart. */
import { basename, dirname, resolve } from "node:path";
import type { Channel } from "../capture.js";
import { inputNamed } from "./input-names.js";

const GENERIC =
  /^(?:ampl(?:itude)?|values?|volts?|voltage|v|y|y-axis|data|signal|samples?|trace|wave(?:form)?|level|state)$/i;
/** LeCroy's C1Trace00000, Tektronix's F0000CH1, the likes of SDS00001_C1, and Keysight's scope_1_2. */
const INPUTS = [
  /^([CD]\d\d?)(?!\d)/,
  /(?<![a-z])(ch(?:annel)?[ _-]?\d\d?)(?!\d)/i,
  /[ _-]([CD]\d\d?)$/i,
  /^scope_\d+_(\d)$/i,
];

/** The channels of the file at `path`, which is one of `paths`. */
export function namedByFile(
  channels: readonly Channel[],
  path: string,
  paths: readonly string[],
): Channel[] {
  const stem = stemOf(path);
  const isAlone = paths.length === 1;
  const isStemShared = paths.filter((each) => stemOf(each) === stem).length > 1;
  const title = isStemShared ? `${basename(dirname(resolve(path)))}/${stem}` : stem;
  return channels.map((channel) => {
    const { name, alias, isUnnamed, spellings = [name] } = channel;
    if (channels.length > 1)
      return isUnnamed && !isAlone ? { ...channel, name: `${title} ${name}` } : channel;
    const named = { ...channel, spellings: [...spellings, name, basename(path)] };
    if (!isUnnamed && !GENERIC.test(name))
      return isAlone || inputNamed(name) === undefined ? named : { ...named, alias: alias ?? stem };
    const input = INPUTS.map((pattern) => pattern.exec(stem)?.[1]).find(Boolean);
    named.spellings.push(input ?? stem);
    return { ...named, name: isAlone ? name : (input ?? title), alias: alias ?? stem };
  });
}

function stemOf(path: string): string {
  return basename(path).replace(/(?:\.wfm)?\.[a-z]+$/i, "");
}
