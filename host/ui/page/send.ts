import type { Command } from "../commands.js";
import type { PageRequest } from "../requests.js";
import { connection } from "./connection.js";
import { part } from "./elements.js";

/** The controls whose latest value the server has yet to answer. The view must leave them alone. */
export const unanswered = new Set<string>();
const waiting = new Map<string, Command>();

export function showRefusal(words: string): void {
  part("refusal").textContent = words;
}

/** False if it was refused, which the page then says. */
export async function send(command: Command): Promise<boolean> {
  showRefusal("");
  const { isTaken, text } = await connection.post("/commands", JSON.stringify(command));
  if (!isTaken) showRefusal(text);
  return isTaken;
}

/** Throws the refusal, if there is one. */
export async function ask<Answer>(request: PageRequest): Promise<Answer> {
  const { isTaken, text } = await connection.post("/requests", JSON.stringify(request));
  if (!isTaken) throw new Error(text);
  return JSON.parse(text) as Answer;
}

export function showError(error: unknown): void {
  showRefusal(error instanceof Error ? error.message : String(error));
}

/** For a control that moves faster than the jig answers: only its latest value waits. */
export async function sendLatest(command: Command): Promise<void> {
  const control = command.do;
  waiting.set(control, command);
  if (unanswered.has(control)) return;
  unanswered.add(control);
  for (let next = waiting.get(control); next; next = waiting.get(control)) {
    waiting.delete(control);
    await send(next);
  }
  unanswered.delete(control);
}
