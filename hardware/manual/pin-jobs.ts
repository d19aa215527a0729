/** What the pin tables say of each pin, in Markdown. */

const INPUTS = {
  HPD: "Input: an eDP panel's hot-plug detect",
  VDD_ADC: "Input: VDD, through its divider",
  VLED_ADC: "Input: VLED, through its divider",
};

export const CONTROLLER_JOBS: Record<string, string> = {
  ...INPUTS,
  VDD_EN: "Output: switches VDD on",
  VLED_EN: "Output: switches VLED on",
  VIDEO_EN: "Output: enables the gate on the video pairs",
  LED_EN: "Output: enables the backlight",
  DCR_EN: "Output: enables DCR (dynamic contrast ratio)",
  PWM: "Output: dims the backlight, if there is no companion",
  VEDID_EN: "Output: powers the panel's EDID ROM",
  SDA: "I2C to the companion, monitors and isolator",
  SCL: "I2C to the companion, monitors and isolator",
  POWER_BTN: "Input with a pull-up: the Power button, to ground",
  DIM_BTN: "Input with a pull-up: the Dim button, to ground",
  STATUS: "Output: the status LED, on the board or fitted by you",
  WAKE: "Leave unconnected",
};

const GUARDED = "Input, and an output while the guard runs";

export const COMPANION_JOBS: Record<string, string> = {
  ...INPUTS,
  DDC_SDA: "DDC data, on which the EDID is served",
  DDC_SCL: "DDC clock, from the video source",
  SOURCE_HPD: "Output: hot-plug detect for the video source",
  LINK_SDA: "I2C from the controller",
  LINK_SCL: "I2C from the controller",
  VDD_EN: GUARDED,
  VIDEO_EN: GUARDED,
  VLED_EN: GUARDED,
  LED_EN: GUARDED,
  DCR_EN: GUARDED,
  PWM: "Output: dims the backlight",
  PWM_SENSE: "Input: detects PWM stuck high at the connector",
};

const NEGATIVE = "The supply's negative terminal";

export const CONNECTOR_JOBS: Record<string, { title: string; jobs: Record<string, string> }> = {
  J1: { title: "VDD supply", jobs: { VDD: "The supply's positive terminal", GND: NEGATIVE } },
  J2: { title: "VLED supply", jobs: { VLED: "The supply's positive terminal", GND: NEGATIVE } },
  J3: {
    title: "Power to the panel",
    jobs: {
      VDD: "All of the panel's VDD pins",
      GND: "All of the panel's GND pins",
      VLED: "All of the panel's VLED pins, or a separate LED driver's supply",
      LED_GND: "All of the panel's LED_GND pins, or the LED driver's ground",
    },
  },
  J4: {
    title: "Signals to the panel",
    jobs: {
      PWM: "The PWM pin of the panel, or of a separate LED driver",
      LED_EN: "The LED_EN pin of the panel, or of a separate LED driver",
      DCR_EN: "The panel's DCR_EN pin, if it has one",
      HPD: "An eDP panel's HPD pin",
      VEDID: "The supply of an LVDS panel's EDID ROM",
      EDID_SCL: "The EDID ROM's clock",
      EDID_SDA: "The EDID ROM's data",
      GND: "One of the panel's GND pins",
    },
  },
  J5: {
    title: "Video enable",
    jobs: {
      VIDEO_EN: "The enable of [the gate on the video pairs](picture.md#gating-the-pairs)",
      GND: "The gate's ground",
    },
  },
  J6: {
    title: "DDC and hot-plug detect",
    jobs: {
      "5V": "The video source's 5 V, which feeds only `HPD`",
      SCL: "The source's DDC clock",
      SDA: "The source's DDC data",
      HPD: "The source's hot-plug detect input",
      GND: "The source's ground",
    },
  },
};
