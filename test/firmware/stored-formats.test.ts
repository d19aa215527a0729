import { expect, test } from "vitest";
import { PanelbenchFault as Fault } from "../../core/generated/service.js";
import { FLASH_BYTES } from "../../core/image/rp2040-flash.js";
import { withClient } from "../../host/jig/jig.js";
import { VirtualJig } from "../../sim/virtual-jig.js";
import { edidOfBlocks } from "../edids.js";
import { onBench } from "./bench.js";
import { afterUse, collectCuts, custom, fixture, storedIn } from "./flashes.js";

const RELEASED = [
  ["jig-flash-v1", { profileId: "CUSTOM", faults: [] }, edidOfBlocks(2)],
  ["jig-flash-faults-v1", { profileId: "B101EW05-V3", faults: [[1, 24]] }, new Uint8Array()],
];

test.each([false, true])(
  "a flash written with the first encoding of a profile still lights its panel (companion: %s)",
  async (companion) => {
    const { check } = await onBench(
      { panel: custom, companion, load: false, flash: fixture("jig-flash-v1") },
      async ({ client, light }) => {
        await light();
        await client.wait(1000);
        expect((await client.settle()).state).toBe("lit");
      },
    );
    expect(check("VDD up to video on").measured.min).toBeGreaterThan(33);
  },
);

test.each([false, true])(
  "faults stored in format 1 keep their figures (companion: %s)",
  async (companion) => {
    await afterUse({ companion, flash: fixture("jig-flash-faults-v1") }, async (client) => {
      expect(await client.readFaults()).toMatchObject([
        { count: 1, fault: Fault.VledSupply, figures: { min: 5.5, max: 21, measured: 24 } },
      ]);
    });
  },
);

test.each(RELEASED)("%s opens on a bare controller without a write", async (name, stored) => {
  const jig = await VirtualJig.create(custom, { companion: false, flash: fixture(name) });
  const cuts = collectCuts(jig);
  await withClient(jig, (client) => client.wait(2000));
  expect(cuts).toHaveLength(0);
  expect(await storedIn({ companion: false, flash: fixture(name) })).toMatchObject(stored);
});

test.each(RELEASED)(
  "%s moves to a companion, and a cut at any operation loses none of it",
  async (name, stored, edid) => {
    const jig = await VirtualJig.create(custom, { companion: true, flash: fixture(name) });
    const cuts = collectCuts(jig);
    await withClient(jig, (client) => client.wait(2000));
    expect(cuts.map(({ write }) => write).join(" ")).toMatch(/^(erase ){3}(program )+setting$/);
    for (const cut of cuts) expect(await storedIn(cut)).toMatchObject({ ...stored, edid });
    // The choice has left the controller with the last write, and no sooner.
    const bare = async (cut) => (await storedIn({ companion: false, flash: cut.flash })).profileId;
    expect([await bare(cuts.at(-2)), await bare(cuts.at(-1))]).toEqual([
      stored.profileId,
      undefined,
    ]);
  },
);

test("a bare controller's choice in format 3 opens", async () => {
  expect(await storedIn({ companion: false, flash: fixture("jig-flash-v3") })).toMatchObject({
    profileId: "CUSTOM",
    faults: [[1, 23]],
  });
});

test("a token in format 2 opens, with a companion's records in format 1 and its faults in format 2", async () => {
  const companionFlash = new Uint8Array(FLASH_BYTES).fill(0xff);
  companionFlash.set(fixture("companion-store-v1"), 0x10_0000);
  expect(
    await storedIn({ companion: true, flash: fixture("jig-flash-v2"), companionFlash }),
  ).toMatchObject({
    profileId: "CUSTOM",
    edid: edidOfBlocks(2),
    faults: [
      [1, 23],
      [2, 24],
    ],
  });
});
