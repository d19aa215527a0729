import fc from "fast-check";
import { Packet } from "jacdac-ts";
import { expect, test } from "vitest";
import { encodeFrame, FrameReader } from "../../../core/client/usb-framing.js";
import { findPort } from "../../../host/jig/transport/find-port.js";

const frameOf = (data) => Uint8Array.from(Packet.from(0x80, Uint8Array.from(data)).toBuffer());

test("a frame gets through after any noise, however the stream is cut up", () => {
  const bytes = fc.array(fc.oneof(fc.constantFrom(0xfe, 0xfd, 0xfc, 0xf8), fc.nat(255)), {
    maxLength: 236,
  });
  fc.assert(
    fc.property(bytes, bytes, fc.nat(500), (noise, data, cut) => {
      const frames = [];
      const reader = new FrameReader((frame) => frames.push(frame));
      const stream = Uint8Array.from([...noise, ...encodeFrame(frameOf(data))]);
      reader.read(stream.subarray(0, cut));
      reader.read(stream.subarray(cut));
      expect(frames).toEqual([frameOf(data)]);
    }),
    { seed: 1, numRuns: 500 },
  );
});

test("a damaged frame is dropped, and the text around frames is kept", () => {
  const [frames, text] = [[], []];
  const reader = new FrameReader(
    (frame) => frames.push(frame),
    (character) => text.push(character),
  );
  reader.read(
    Buffer.concat([
      Buffer.from("he"),
      encodeFrame(frameOf([1, 2]).with(16, 9)),
      Buffer.from("llo"),
    ]),
  );
  expect([frames, text.join("")]).toEqual([[], "hello"]);
});

const jigA = { path: "/dev/ttyACM0", serialNumber: "JDe6614c311b4f8a2c" };
const jigB = { path: "/dev/ttyACM1", serialNumber: "JD7CDFA1000001" };
const others = [{ path: "/dev/ttyS0" }, { path: "/dev/ttyUSB0", serialNumber: "A50285BI" }];
const find = (wanted, ...ports) => findPort(wanted, async () => ports);

test("a port is named by its path, by its serial number in any case, or as auto", async () => {
  expect([await find("/dev/x"), await find("COM12")]).toEqual(["/dev/x", "COM12"]);
  expect(await find("jde6614C311B4F8A2C", jigB, jigA)).toBe(jigA.path);
  expect(await find("auto", ...others, jigB)).toBe(jigB.path);
});

test("auto never guesses, and says what it found", async () => {
  await expect(find("auto", jigA, jigB)).rejects.toMatchObject({
    name: "InputError",
    message: expect.stringContaining(jigB.serialNumber),
  });
  await expect(find("auto", ...others)).rejects.toMatchObject({
    name: "JigError",
    message: expect.stringContaining("found /dev/ttyUSB0 (A50285BI)"),
  });
  await expect(find("JD12", jigA)).rejects.toThrow("no board with the serial number JD12");
});
