import { gradeReadings } from "../../../../host/analysis/optical/grade.js";
import { templateOf } from "../../../../host/analysis/optical/template.js";
import { findProfile } from "../../../../core/profile/library.js";
import { scratchFile } from "../../../scratch.js";

/** The first that fits a row's name gives its value. Together they pass a B101EW05 V3 or V7. */
const GOOD = [
  [/^warm-up/, 60],
  [/^white x/, 0.3127],
  [/^white y/, 0.329],
  [/^red x/, 0.579],
  [/^red y/, 0.338],
  [/^green x/, 0.325],
  [/^green y/, 0.56],
  [/^blue x/, 0.152],
  [/^blue y/, 0.125],
  [/^white centre/, 360],
  [/^white edge/, 300],
  [/^white/, 330],
  [/^black/, 0.3],
  [/without$/, 80],
  [/with$/, 81],
  [/^rise/, 5.5],
  [/^fall/, 18],
  [/^viewing/, 85],
  [/^flicker/, -30],
];

/** The panel's template, filled in. A change to "" leaves that row empty. */
export function filledIn(panel, changes = {}) {
  return templateOf(findProfile(panel)).replace(/^([^,\n]+),,/gm, (_, name) => {
    return `${name},${changes[name] ?? GOOD.find(([form]) => form.test(name))[1]},`;
  });
}

export function graded(panel, changes = {}) {
  return gradeReadings(scratchFile(filledIn(panel, changes)), { profile: findProfile(panel) });
}
