/**
 * Keeps the runtime's main loop going round with SPI transfers, which drive nothing: only their input
 * pin is connected. It is also the one fiber that needs no timer, so it sees the others through the wrap.
 *
 * The RP2040's runtime has one timer. Now and then it sets that to a delay of zero, loses the interrupt,
 * and sleeps for good with the pins as they are. But it does not sleep after a pass of its main loop in
 * which an interrupt came, so this fiber causes one in every pass. The transfer must be over within the
 * pass. A slow one, used as a second timer, sooner or later ends just before the loop sleeps, and the
 * loop then sleeps before the next one is started.
 *
 * The ESP32's runtime makes a pass only every 10 ms, whatever a fiber waits for, or when a transfer
 * ends. There the transfer is the timer. It must have over four bytes, or the runtime waits for it.
 */
import * as ds from "@devicescript/core";
import { spi } from "@devicescript/spi";
import { passWrap, wrap } from "./time";

type Runtime = typeof ds & { spiXfer(send: Buffer, receive: Buffer | undefined): Promise<void> };

/** A byte takes 2 µs. */
const SPI_HZ = 4000000;
const BYTE_US = 2;

/** Each transfer lasts `periodUs`, or is the shortest possible if that is 0. */
export function startPacer(pin: ds.InputPin, periodUs: number): void {
  spi.configure({ miso: pin, hz: SPI_HZ });
  const send = Buffer.alloc(Math.max(1, Math.idiv(periodUs, BYTE_US)));
  // The RP2040's runtime ends a transfer that receives nothing before its bits are out.
  const receive = periodUs === 0 ? send : undefined;
  const pace = async (): Promise<void> => {
    for (;;) {
      await (ds as Runtime).spiXfer(send, receive);
      if (ds.millis() > wrap.atMs) passWrap();
    }
  };
  pace.start();
}
