import { jdunpack } from "jacdac-ts";
import {
  PanelbenchCmd as Cmd,
  PanelbenchCmdPack as CmdPack,
  PanelbenchResult as Result,
} from "../generated/service.js";
import { rangeError } from "./refusals.js";
import type { Quantity } from "./refusals.js";
import type { ServiceLink } from "./service-link.js";

export const U16_MAX = 0xffff;
const PIECE_BYTES = 224;

/** Sends the commands that change a jig, in order. Each returns once the jig has accepted it. */
export class ChangeSender {
  /** `explain` gives the error for a refusal, unless that is of a quantity's range. */
  constructor(
    private readonly link: ServiceLink,
    private readonly explain: (result: Result) => Promise<Error>,
  ) {}

  send(name: keyof typeof Cmd, fields: unknown[], quantity?: Quantity): Promise<void> {
    return this.link.changes.add(() => this.sendNow(name, fields, quantity));
  }

  /** Does not wait for other changes. Bytes in `fields` are uploaded first, and their length is sent in their place. */
  async sendNow(name: keyof typeof Cmd, fields: unknown[], quantity?: Quantity): Promise<void> {
    const sent: unknown[] = [];
    for (const field of fields)
      sent.push(field instanceof Uint8Array ? await this.upload(field) : field);
    await this.command(name, sent, quantity);
  }

  private async command(
    name: keyof typeof Cmd,
    fields: unknown[],
    quantity?: Quantity,
  ): Promise<void> {
    const reply = await this.link.command(Cmd[name], CmdPack[name], fields);
    const [, result, min, max] = jdunpack<[number, Result, number, number]>(
      reply,
      CmdPack[`${name}Report`],
    );
    if (result === Result.OutOfRange && quantity) throw rangeError(quantity, min, max);
    if (result !== Result.Ok) throw await this.explain(result);
  }

  private async upload(bytes: Uint8Array): Promise<number> {
    const size = { name: "upload", value: bytes.length, unit: "bytes", scale: 1 };
    for (let offset = 0; offset < bytes.length; offset += PIECE_BYTES) {
      await this.command("Upload", [offset, bytes.subarray(offset, offset + PIECE_BYTES)], size);
    }
    return bytes.length;
  }
}

/** What no field can hold is sent as a value that the jig refuses, so the error has its range. */
export function toField({ value, scale }: Quantity): number {
  if (!(value >= 0)) return U16_MAX;
  return value === 0 ? 0 : Math.min(Math.max(Math.round(value * scale), 1), U16_MAX);
}
