/** Splits a stream into lines, and holds no more than one line of the allowed length. */
export class LineSplitter {
  private parts: Buffer[] = [];
  private length = 0;

  /** `onTooLong` is called as soon as a line passes the limit. The rest of that line is dropped. */
  constructor(
    private readonly maxBytes: number,
    private readonly onLine: (line: string) => void,
    private readonly onTooLong: () => void,
  ) {}

  read(chunk: Buffer): void {
    let start = 0;
    for (let end; (end = chunk.indexOf("\n", start)) >= 0; start = end + 1) {
      this.add(chunk.subarray(start, end));
      this.endLine();
    }
    this.add(chunk.subarray(start));
  }

  /** Also for a last line that has no line end. A blank line is skipped, as are a BOM and a CR. */
  endLine(): void {
    const line = Buffer.concat(this.parts).toString().trim();
    [this.parts, this.length] = [[], 0];
    if (line !== "") this.onLine(line);
  }

  private add(part: Buffer): void {
    if (this.length > this.maxBytes) return;
    this.length += part.length;
    if (this.length <= this.maxBytes) return void this.parts.push(part);
    this.parts = [];
    this.onTooLong();
  }
}
