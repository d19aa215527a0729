/** What a capture shows of the DDC bus. docs/ddc-captures.md describes each field. */

export interface DdcTraffic {
  /** The names of the two channels. */
  scl: string;
  sda: string;
  clockKhz?: number;
  /** The sample rate leaves the decode in doubt, so that it can fail nothing. */
  isDoubtful: boolean;
  transfers: DdcTransfer[];
  omittedTransfers: number;
  edids: DdcEdid[];
}

/** From a start to the next start or stop. */
export interface DdcTransfer {
  atMs: number;
  address: number;
  direction: "read" | "write";
  acknowledged: boolean;
  /** Of the bytes after the address. `hex` holds the first of them. */
  count: number;
  hex: string;
  /** Where in the EDID a read began, if the capture shows it. */
  edidOffset?: number;
  end: "stop" | "restart" | "cut";
  flaw?: "aborted" | "garbled";
}

export interface DdcEdid {
  /** With ?? for each byte that was not read. */
  hex: string;
  unread: [first: number, last: number][];
  /** Against the profile's. "same" allows another serial number and date. */
  match: "same" | "same-model" | "other-model" | "not-measured";
  reads: DdcEdidRead[];
  omittedReads: number;
}

export interface DdcEdidRead {
  startMs: number;
  endMs: number;
  vdd?: VddAtRead;
}

export interface VddAtRead {
  /** As the read began. */
  isUp: boolean;
  /** Since the edge before that, and until the one after it, if the capture has them. */
  sinceMs?: number;
  untilMs?: number;
}

/** The note of a capture that passes by its EDID. */
export const EDID_ONLY_TEXT =
  "This is a pass only of the EDID: no gap of the power sequence was measured.";
