import { describe, expect, test } from "vitest";
import { withClient } from "../../host/jig/jig.js";
import { edidOfBlocks } from "../edids.js";
import { canRehearse, emulate, NEEDS } from "./rehearsal.js";

const [OLD, NEW] = ["B101EW05-V3", "B140RW01-V1"];

describe.runIf(canRehearse)(`a Pico and its companion on emulated chips (${NEEDS})`, () => {
  test("boot with the old choice or the new after a cut inside any flash operation of a save", async () => {
    const bare = await emulate(OLD);
    await withClient(bare.jig, async (client) => {
      await client.selectProfile(OLD);
      await client.stored();
    });
    const { jig } = await emulate(OLD, { companion: true, flash: bare.jig.controller.chip.stop() });
    const cuts = [];
    await withClient(jig, async (client) => {
      expect((await client.status()).profileId).toBe(OLD);
      jig.controller.onFlashWrite = () => expect.fail("the runtime's store was written");
      // A companion that has just started opens a new sector.
      jig.companion.reset();
      await client.wait(1500);
      await client.stored();
      await client.clearFault();
      const { flashChip } = jig.companion.chip;
      flashChip.onWrite = () => cuts.push(flashChip.afterCut(0.5));
      await client.selectProfile(NEW);
      await client.serveEdid(edidOfBlocks(1));
      await client.setDdc(true);
      await client.stored();
    });
    const flash = jig.controller.chip.stop();
    const outcomes = [];
    for (const companionFlash of [...cuts, jig.companion.flash]) {
      const after = await emulate(OLD, { companion: true, flash, companionFlash });
      after.jig.controller.onFlashWrite = () => expect.fail("the runtime's store was written");
      outcomes.push(
        await withClient(after.jig, async (client) => {
          const { profileId, ddcOn } = await client.status();
          return [profileId, ddcOn, (await client.readFaults()).length];
        }),
      );
    }
    expect(outcomes).toEqual([...Array(3).fill([OLD, false, 1]), [NEW, true, 1]]);
  });
});
