/** The settings in a Raspberry Pi's config.txt, or in a vcgencmd command. */

export interface PiSetting {
  /** In lower case, without the :0 or :1 that names an HDMI port. */
  key: string;
  value: string;
  line: number;
  /** The filter that it stands under, such as "pi4". Empty under [all]. */
  filter: string;
}

const SETTING =
  /(?<![\w-])((?:hdmi|dpi)_(?:timings|cvt|mode)|dtoverlay|dtparam)(?::\d)?(?:\s{0,40}=|\s{1,40}(?=["']?\d))/i;

export function piSettingsOf(text: string): PiSetting[] {
  let filter = "";
  return text.split("\n").flatMap((written, index) => {
    const [line = ""] = written.split("#", 1);
    const name = /^\[([\w +=:.-]{1,60})\]$/.exec(line.trim())?.[1];
    // Nothing but [all] ends [none].
    if (name !== undefined && (filter !== "none" || name === "all"))
      filter = name === "all" ? "" : name;
    const found = SETTING.exec(line);
    if (!found || filter === "none") return [];
    // A shell command may go on behind the value.
    const [value = ""] = line.slice(found.index + found[0].length).split(/ 2>|[>|;&]/, 1);
    const key = (found[1] ?? "").toLowerCase();
    return { key, value: value.replace(/["'“”‘’`]/g, "").trim(), line: index + 1, filter };
  });
}

export function placeOf({ line, filter }: PiSetting): string {
  return filter ? `line ${line}, under [${filter}]` : `line ${line}`;
}
