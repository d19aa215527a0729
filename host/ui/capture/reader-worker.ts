/** The thread's own code: it carries out the calls of `ReaderThread` on one `CaptureReader`, in order. */
import { parentPort, workerData } from "node:worker_threads";
import { CallQueue } from "../../../core/client/call-queue.js";
import { messageOf } from "../../../core/errors.js";
import { CaptureReader } from "./capture-reader.js";
import type { Answer, Call } from "./reader-thread.js";

const reader = new CaptureReader(workerData as string[]);
const queue = new CallQueue();

parentPort?.on("message", ({ id, method, args }: Call) => {
  const call = (reader[method] as (...args: unknown[]) => unknown).bind(reader);
  const answer = (reply: Answer): void => parentPort?.postMessage(reply);
  queue
    .add(async () => await call(...args))
    .then(
      (result) => answer({ id, result }),
      (error: unknown) => answer({ id, problem: messageOf(error) }),
    );
});
