import { PanelbenchResult as Result } from "@devicescript/core";

/** How a command ended. A refusal for range brings the range. */
export interface Answer {
  result: Result;
  min: number;
  max: number;
}

export function answer(result: Result): Answer {
  return { result, min: 0, max: 0 };
}

export function outOfRange(min: number, max: number): Answer {
  return { result: Result.OutOfRange, min, max };
}
