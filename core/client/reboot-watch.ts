import { uptimeBetweenMs } from "./uptime.js";

/** Each can show that the firmware has started again. */
interface Signs {
  bootId: number;
  uptimeMs: number;
  /** When the host read that. */
  hostMs: number;
  /** As the device has announced them on the bus. */
  restarts: number;
}

export class RebootWatch {
  private last: Signs | undefined;

  /** An announcement is owed while a status has shown a reboot that the device has yet to announce. */
  constructor(public isAnnouncementOwed: boolean) {}

  /** As last seen. */
  get uptimeMs(): number {
    return this.last?.uptimeMs ?? 0;
  }

  /** Since the last call. */
  hasRebooted(signs: Signs): boolean {
    const { last = signs } = this;
    this.last = signs;
    // After weeks without a look, the uptime may just have wrapped.
    const isYounger =
      signs.hostMs - last.hostMs < 2 ** 30 && uptimeBetweenMs(last.uptimeMs, signs.uptimeMs) < 0;
    const isShown = isYounger || signs.bootId !== last.bootId;
    const isAnnounced = signs.restarts !== last.restarts;
    const isNews = isShown || (isAnnounced && !this.isAnnouncementOwed);
    if (isShown || isAnnounced) this.isAnnouncementOwed = !isAnnounced;
    return isNews;
  }
}
