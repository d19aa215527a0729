// jacdac-ts ships typings, but leaves them out of its "exports". tsconfig.json says where they are.
declare module "jacdac-ts" {
  export * from "jacdac-typings";
}
