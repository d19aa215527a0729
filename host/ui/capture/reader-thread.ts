import { Worker } from "node:worker_threads";
import { InputError } from "../../../core/errors.js";
import { packagePath } from "../../../core/package-files.js";
import type { CaptureReader } from "./capture-reader.js";

type Method = keyof CaptureReader;

export interface Call {
  id: number;
  method: Method;
  args: unknown[];
}

export interface Answer {
  id: number;
  result?: unknown;
  problem?: string;
}

/**
 * A `CaptureReader` in a thread of its own. A large capture takes seconds to read, during which this
 * thread must still keep the jig's lease, and carry out "off".
 */
export class ReaderThread {
  private readonly worker: Worker;
  private readonly unanswered = new Map<number, (answer: Answer) => void>();
  private lastId = 0;
  private ended: string | undefined;

  constructor(paths: readonly string[]) {
    const script = packagePath("dist", "host", "ui", "capture", "reader-worker.js");
    this.worker = new Worker(script, { workerData: paths, execArgv: [] })
      .on("message", (answer: Answer) => this.unanswered.get(answer.id)?.(answer))
      .on("error", ({ message }) => this.end(`the capture could not be read: ${message}`));
  }

  async call<Name extends Method>(
    method: Name,
    ...args: Parameters<CaptureReader[Name]>
  ): Promise<Awaited<ReturnType<CaptureReader[Name]>>> {
    if (this.ended !== undefined) throw new InputError(this.ended);
    const id = ++this.lastId;
    this.worker.postMessage({ id, method, args } satisfies Call);
    const { result, problem } = await new Promise<Answer>((resolve) =>
      this.unanswered.set(id, resolve),
    );
    this.unanswered.delete(id);
    if (problem !== undefined) throw new InputError(problem);
    return result as Awaited<ReturnType<CaptureReader[Name]>>;
  }

  /** Its files are closed with it. */
  async close(): Promise<void> {
    this.end("the capture has been closed");
    await this.worker.terminate();
  }

  private end(problem: string): void {
    this.ended ??= problem;
    for (const [id, resolve] of this.unanswered) resolve({ id, problem });
  }
}
