/** The built-in panels that the firmware does not carry. Every figure here is read from the panel's datasheet. */
import { describe, expect, test } from "vitest";
import { identityText } from "../../../core/edid/identity.js";
import { findPlan, runPlan, VirtualJig, withClient } from "../../../host/index.js";
import { chosenPanel, usableProfile } from "../../../host/jig/chosen-panel.js";
import { findProfile } from "../../../core/profile/library.js";
import { edidOf } from "../../../core/profile/parse.js";
import { exportedModes } from "../../../host/analysis/video/export-modes.js";
import { judgeMode } from "../../../host/analysis/video/judge.js";
import { circuitWith } from "../../circuits.js";
import { OTHER_MAKERS } from "../../profiles.js";
import { graded } from "../../host/analysis/optical/sheets.js";

const [UX1, UX2, LG, INNOLUX] = OTHER_MAKERS;

const HYDIS_LIMITS = [
  "T1 VDD.rise10 VDD.rise90 ..10",
  "T2 VDD.rise90 VIDEO.on 0..50",
  "T3 VIDEO.on LED_EN.on 200..",
  "T4 LED_EN.off VIDEO.off 0..",
  "T5 VIDEO.off VDD.fall90 0..",
  "T6 VDD.fall90 VDD.fall10 0..10",
  "T7 VDD.fall10 VDD.rise10 150..",
];

const SHEETS = {
  [UX1]: {
    limits: HYDIS_LIMITS,
    vddMilliamps: { typ: 610 },
    vddPins: [2, 3],
    clockMhz: { min: 47.25, typ: 81, max: 85 },
  },
  [UX2]: {
    limits: HYDIS_LIMITS,
    vddMilliamps: { typ: 500, max: 650 },
    vddPins: [27, 28, 29],
    clockMhz: { typ: 81 },
    vledVolts: { min: 7, typ: 12, max: 20 },
    backlight: { pwmHz: { min: 200, typ: 320, max: 350 }, dutyPercent: { min: 10, max: 100 } },
    identity: /LEN 4046.*HV150UX2-100/,
  },
  [LG]: {
    limits: [
      "T1 VDD.rise10 VDD.rise90 0.5..10",
      "T2 VDD.rise90 HPD.on 0..200",
      "T3 HPD.on VIDEO.on 50..",
      "T8 VIDEO.on LED_EN.on 200..",
      "T12 VLED.rise10 VLED.rise90 0.5..",
      "T14 VLED.rise90 PWM.on 10..",
      "T10 PWM.on LED_EN.on 0..",
      "T11 LED_EN.off PWM.off 0..",
      "T15 PWM.off VLED.fall90 10..",
      "T13 VLED.fall90 VLED.fall10 0..5000",
      "T9 LED_EN.off VIDEO.off 200..",
      "T7 VDD.fall90 VDD.fall10 3..10",
      "T6 VDD.fall10 VDD.rise10 500..",
    ],
    vddMilliamps: { typ: 326, max: 375 },
    vddPins: [4, 5, 6, 7],
    clockMhz: { min: 202, typ: 205.21, max: 208 },
    vledVolts: { max: 12 },
    backlight: { driver: "jig", ledMilliamps: { typ: 18.5 } },
  },
  [INNOLUX]: {
    limits: [
      "t1 VDD.rise10 VDD.rise90 0.5..10",
      "t3 VDD.rise90 HPD.on 0..200",
      "t4 HPD.on VIDEO.on 0..",
      "t8 VIDEO.on LED_EN.on 0..",
      "tA VLED.rise10 VLED.rise90 0.5..10",
      "tC VLED.rise90 PWM.on 1..",
      "tE PWM.on LED_EN.on 1..",
      "tF LED_EN.off PWM.off 1..",
      "tD PWM.off VLED.fall90 1..",
      "tB VLED.fall90 VLED.fall10 0..10",
      "t9 LED_EN.off VIDEO.off 0..",
      "t10 VIDEO.off VDD.fall90 0..500",
      "t11 VDD.fall90 VDD.fall10 0.5..10",
      "t12 VDD.fall10 VDD.rise10 500..",
    ],
    vddMilliamps: { typ: 220, max: 247 },
    vddPins: [12, 13],
    clockMhz: { min: 72.6, typ: 76.42, max: 80.24 },
    vledVolts: { min: 5, typ: 12, max: 21 },
    backlight: { pwmHz: { min: 190, max: 2000 }, dutyPercent: { min: 5, max: 100 } },
    identity: /CMN 1132.*N116BGE-EA2/,
  },
};

describe.each(OTHER_MAKERS)("the %s", (id) => {
  const profile = findProfile(id);

  test("has its datasheet's key figures", () => {
    const { identity = /^none$/, ...figures } = SHEETS[id];
    const { sequence, ratings, backlight, video, connector } = profile;
    expect({
      limits: sequence.gaps
        .filter(({ severity }) => severity === "limit")
        .map(
          ({ label, from, to, minMs = "", maxMs = "" }) =>
            `${label} ${from} ${to} ${minMs}..${maxMs}`,
        ),
      vddMilliamps: ratings.vdd.milliamps,
      vddPins: Object.keys(connector)
        .filter((pin) => connector[pin] === "VDD")
        .map(Number),
      clockMhz: video.modes[0].clockMhz,
      vledVolts: ratings.vled?.volts,
      backlight,
    }).toMatchObject(figures);
    expect(ratings.vdd.volts).toEqual({ min: 3, typ: 3.3, max: 3.6 });
    expect(profile.edid ? identityText(edidOf(profile)) : "none").toMatch(identity);
  });

  test("passes the incoming plan with every gap measured, and is not in the firmware", async () => {
    const jig = await VirtualJig.create(profile, { companion: true });
    const record = await runPlan(jig, { profile, plan: findPlan("incoming") });
    expect([record.outcome, record.cause]).toEqual(["pass", undefined]);
    expect(record.checks.filter(({ gap }) => gap).map(({ verdict }) => verdict)).toEqual(
      profile.sequence.gaps.map(() => "pass"),
    );
    await expect(withClient(jig, (client) => client.selectProfile(id))).rejects.toThrow(
      "no profile with that id",
    );
  });
});

test("--panel auto finds the HV150UX2-100", async () => {
  expect((await chosenPanel("auto", { attach: UX2 })).profile.id).toBe(UX2);
});

test("a discharge that is too fast for the LP097QX1 is refused, with the value that suits", () => {
  expect(() => usableProfile(LG, circuitWith({}, "rev-a"))).toThrow(
    /this panel:\n {2}VDD must fall in 3 to 10 ms.*declare VDD.dischargeOhms: 1\d0/,
  );
});

test("the LP097QX1's export has its typical porches, and a longer back porch fails", () => {
  const profile = findProfile(LG);
  const [{ mode }] = exportedModes(profile);
  expect(mode).toMatchObject({
    horizontal: { frontPorch: 150, sync: 5, backPorch: 5 },
    vertical: { frontPorch: 3, sync: 1, backPorch: 9 },
  });
  const brokenWith = (axis, backPorch) =>
    judgeMode(profile, { ...mode, [axis]: { ...mode[axis], backPorch } })
      .checks.filter(({ verdict }) => verdict === "fail")
      .map(({ name }) => name);
  expect([brokenWith("horizontal", 7), brokenWith("vertical", 11)]).toEqual([[], []]);
  expect(brokenWith("horizontal", 8)).toEqual(["H back porch"]);
  expect(brokenWith("vertical", 12)).toEqual(["V back porch"]);
});

test.each([
  [170, 160, "pass"],
  [169, 200, "fail"],
])(
  "a Hydis panel with %d cd/m² at the centre and %d around it is a %s",
  (centre, around, verdict) => {
    const corners = ["top left", "top right", "bottom left", "bottom right"];
    const { checks } = graded(UX1, {
      "white centre": centre,
      ...Object.fromEntries(corners.map((corner) => [`white quarter ${corner}`, around])),
    });
    expect(checks.find(({ name }) => name === "luminance, centre").verdict).toBe(verdict);
  },
);
