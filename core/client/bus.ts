/**
 * The one type of jacdac-ts that the library's own types name. A user's compiler cannot find that
 * package's typings (see jacdac-ts.d.ts), and takes this for `any` instead of failing.
 */

// eslint-disable-next-line @typescript-eslint/ban-ts-comment -- here there is no error to expect
/** @ts-ignore Only a comment of this form reaches the declaration file. */
export type { JDBus } from "jacdac-ts";
