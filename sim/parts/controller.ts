/** A simulated controller: its USB cable, and the ways in which it can break. */
export interface Controller {
  onUsbData: (bytes: Uint8Array) => void;
  sendUsbData(bytes: Uint8Array): void;
  /** Stops for good, with its outputs as they are. */
  hang(): void;
  /** Makes the program panic. The runtime holds the outputs for 5 s, and starts it again. */
  crash(): void;
  /** Every pin lets go, and it boots again from what its flash now holds. */
  reset(): void;
}
