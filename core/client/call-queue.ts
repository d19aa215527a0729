interface Waiting {
  start: () => Promise<void>;
  reject: (error: Error) => void;
}

/** Runs asynchronous calls one at a time, in the order in which they were added. */
export class CallQueue {
  isBusy = false;
  private readonly urgent: Waiting[] = [];
  private readonly others: Waiting[] = [];

  /** An urgent call goes before all others that have not started. */
  add<T>(call: () => Promise<T>, { isUrgent = false } = {}): Promise<T> {
    return new Promise<T>((resolve, reject) => {
      const start = (): Promise<void> => Promise.resolve().then(call).then(resolve, reject);
      (isUrgent ? this.urgent : this.others).push({ start, reject });
      if (!this.isBusy) void this.drain();
    });
  }

  rejectWaiting(error: Error): void {
    for (const { reject } of [...this.urgent.splice(0), ...this.others.splice(0)]) reject(error);
  }

  private async drain(): Promise<void> {
    this.isBusy = true;
    for (let next; (next = this.urgent.shift() ?? this.others.shift());) await next.start();
    this.isBusy = false;
  }
}
