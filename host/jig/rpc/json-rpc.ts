/** JSON-RPC 2.0 with named parameters, one message a line. */
import { z } from "zod";
import { errorJson, InputError, messageOf } from "../../../core/errors.js";
import { parseWith } from "../../../core/files/schema-issues.js";
import { LineSplitter } from "./lines.js";

export type Method = (params: unknown) => unknown;
type Id = string | number | null;

const MAX_LINE_KB = 1024;
/** Of requests that have not been answered. */
const MAX_PENDING = 1000;

const CODES = {
  parse: -32700,
  request: -32600,
  method: -32601,
  input: -32602,
  panel: -32001,
  jig: -32003,
};

const idSchema = z.union([z.string(), z.number(), z.null()], "expected a string or a number");
const requestSchema = z.object({
  jsonrpc: z.literal("2.0"),
  id: idSchema.optional(),
  method: z.string(),
  params: z.unknown().optional(),
});

export function errorResponse(id: Id, error: unknown, code?: number): object {
  const { message, ...data } = errorJson(error);
  return { jsonrpc: "2.0", id, error: { code: code ?? CODES[data.kind], message, data } };
}

export class RpcServer {
  readonly lines = new LineSplitter(
    MAX_LINE_KB * 1024,
    (line) => this.take(line),
    () => this.send(refusal(null, `the line is longer than ${MAX_LINE_KB} KB`, CODES.request)),
  );
  private readonly answers = new Set<Promise<void>>();
  private pending = 0;

  /** `alwaysTaken` is the method that is never refused for the number of requests that wait. */
  constructor(
    private readonly methods: Readonly<Record<string, Method>>,
    private readonly send: (message: object) => void,
    private readonly alwaysTaken: string,
  ) {}

  /** Resolves once every request so far has had its answer. */
  async answered(): Promise<void> {
    await Promise.all(this.answers);
  }

  private take(line: string): void {
    const answer = this.answerLine(line).then((response) => {
      this.answers.delete(answer);
      if (response) this.send(response);
    });
    this.answers.add(answer);
  }

  private async answerLine(line: string): Promise<object | undefined> {
    let message: unknown;
    try {
      message = JSON.parse(line);
    } catch (error) {
      return refusal(null, `the line is not JSON: ${messageOf(error)}`, CODES.parse);
    }
    if (!Array.isArray(message)) return this.answer(message);
    if (message.length === 0 || message.length > MAX_PENDING)
      return refusal(null, `a batch has 1 to ${MAX_PENDING} requests`, CODES.request);
    const responses = (await Promise.all(message.map((one) => this.answer(one)))).filter(Boolean);
    return responses.length > 0 ? responses : undefined;
  }

  /** The method is called before anything is awaited, so calls keep the order of their lines. */
  private async answer(message: unknown): Promise<object | undefined> {
    let request: z.infer<typeof requestSchema>;
    try {
      request = parseWith(requestSchema, message, "the request");
    } catch (error) {
      const id = z.object({ id: idSchema }).safeParse(message).data?.id ?? null;
      return errorResponse(id, error, CODES.request);
    }
    const { id, method, params } = request;
    const response = await this.call(id ?? null, method, params);
    return id === undefined ? undefined : response;
  }

  private async call(id: Id, name: string, params: unknown): Promise<object> {
    const method = Object.hasOwn(this.methods, name) ? this.methods[name] : undefined;
    if (!method) {
      const known = Object.keys(this.methods).join(", ");
      return refusal(
        id,
        `there is no method "${name.slice(0, 60)}"; there are ${known}`,
        CODES.method,
      );
    }
    if (Array.isArray(params) && params.length > 0)
      return refusal(id, "params must be an object, with each parameter by its name", CODES.input);
    if (this.pending >= MAX_PENDING && name !== this.alwaysTaken)
      return refusal(id, `${MAX_PENDING} requests are waiting already`, CODES.request);
    this.pending++;
    try {
      const result: unknown = await method(Array.isArray(params) ? {} : (params ?? {}));
      return { jsonrpc: "2.0", id, result: result ?? null };
    } catch (error) {
      return errorResponse(id, error);
    } finally {
      this.pending--;
    }
  }
}

function refusal(id: Id, message: string, code: number): object {
  return errorResponse(id, new InputError(message), code);
}
