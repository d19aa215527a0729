/** Which circuit a jig has: the one that the user declares, else the one that it has stored, else the reference. */
import { jdunpack } from "jacdac-ts";
import { decodeCircuit, encodeCircuit } from "../circuit/encode.js";
import { REFERENCE_CIRCUIT } from "../circuit/reference.js";
import type { Circuit } from "../circuit/schema.js";
import { InputError, JigError, OldFirmwareError } from "../errors.js";
import { PanelbenchCmd as Cmd, PanelbenchCmdPack as CmdPack } from "../generated/service.js";
import { RAILS } from "../profile/edges.js";
import type { ChangeSender } from "./change-sender.js";
import type { ServiceLink } from "./service-link.js";

export class StoredCircuit {
  current: Circuit;
  /** The jig's profile was fitted to `current`. */
  private isInForce: boolean;

  constructor(
    private readonly link: ServiceLink,
    private readonly changes: ChangeSender,
    private readonly declared: Circuit | undefined,
  ) {
    this.current = declared ?? REFERENCE_CIRCUIT;
    this.isInForce = declared === undefined;
  }

  get isReference(): boolean {
    return storedFormOf(this.current).length === 0;
  }

  /** `hasOne` is as the jig's status says. */
  async read(hasOne: boolean): Promise<void> {
    const stored = hasOne ? await this.readBytes() : new Uint8Array();
    if (this.declared) this.isInForce = Buffer.compare(stored, storedFormOf(this.declared)) === 0;
    else if (stored.length > 0) this.current = decodeCircuit(stored);
  }

  /** Stores a declared circuit, and then a profile that has been fitted to it, as one change. */
  async storeWith(command: "LoadProfile" | "TryProfile", profile: Uint8Array): Promise<void> {
    const { declared, changes, isInForce } = this;
    // A power-up that is asked for meanwhile waits behind this change.
    this.isInForce = true;
    await this.link.changes
      .add(async () => {
        if (declared) await this.store(declared);
        await changes.sendNow(command, [profile]);
      })
      .catch((error: unknown) => {
        this.isInForce = isInForce;
        throw error;
      });
  }

  checkIsInForce(): void {
    if (!this.isInForce)
      throw new InputError(
        `the jig's stored profile was not checked against the circuit ${this.current.name}; select a panel first`,
      );
  }

  private async store(circuit: Circuit): Promise<void> {
    await this.changes.sendNow("SetCircuit", [storedFormOf(circuit)]).catch((error: unknown) => {
      if (!(error instanceof OldFirmwareError)) throw error;
      // Such a jig cannot remember the circuit, but the profile carries its limits.
      if (!hasUsualSensing(circuit))
        throw new JigError(
          "the jig's firmware is too old for other dividers or shunts than the reference circuit's; flash it from this version",
        );
    });
  }

  private async readBytes(): Promise<Uint8Array> {
    const reply = await this.link.command(Cmd.ReadCircuit, CmdPack.ReadCircuit, []);
    return jdunpack<[number, Uint8Array?]>(reply, CmdPack.ReadCircuitReport)[1] ?? new Uint8Array();
  }
}

/** The reference is stored as nothing, so that a correction to its figures reaches every jig. */
function storedFormOf(circuit: Circuit): Uint8Array {
  const encoded = encodeCircuit(circuit);
  return Buffer.compare(encoded, encodeCircuit(REFERENCE_CIRCUIT)) === 0
    ? new Uint8Array()
    : encoded;
}

function hasUsualSensing(circuit: Circuit): boolean {
  return RAILS.every((rail) =>
    (["divider", "shuntOhms"] as const).every(
      (field) => circuit[rail][field] === REFERENCE_CIRCUIT[rail][field],
    ),
  );
}
