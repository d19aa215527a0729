/**
 * Makes the VS Code extension. A .vsix is a zip of the extension's folder and two XML files. vsce, the
 * usual packager, would add its many dependencies to every install, for the sake of publishing.
 */
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { build } from "esbuild";
import { strToU8, zipSync } from "fflate";
import { z } from "zod";
import { launchSchema } from "../host/editor/dap/launch-arguments.js";
import { packagePath, packageVersion } from "../core/package-files.js";
import { markup } from "../host/report/markup.js";

interface Manifest {
  name: string;
  publisher: string;
  displayName: string;
  description: string;
  version: string;
  engines: { vscode: string };
  contributes: { debuggers: object[] };
}

const XML_HEAD = '<?xml version="1.0" encoding="utf-8"?>\n';
const CONTENT_TYPES = `${XML_HEAD}<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">
<Default Extension=".js" ContentType="application/javascript"/>
<Default Extension=".json" ContentType="application/json"/>
<Default Extension=".vsixmanifest" ContentType="text/xml"/>
</Types>
`;

function manifest(): Manifest {
  const own = JSON.parse(
    readFileSync(packagePath("extension", "manifest.json"), "utf8"),
  ) as Manifest;
  const { properties, required } = z.toJSONSchema(launchSchema.omit({ noDebug: true }), {
    io: "input",
  });
  const configurationAttributes = { launch: { properties, required } };
  const debuggers = own.contributes.debuggers.map((one) => ({ ...one, configurationAttributes }));
  return { ...own, version: packageVersion(), contributes: { ...own.contributes, debuggers } };
}

function vsixManifest({
  name,
  publisher,
  displayName,
  description,
  version,
  engines,
}: Manifest): string {
  const xml = markup`<PackageManifest Version="2.0.0" xmlns="http://schemas.microsoft.com/developer/vsx-schema/2011">
<Metadata>
<Identity Language="en-US" Id="${name}" Version="${version}" Publisher="${publisher}"/>
<DisplayName>${displayName}</DisplayName>
<Description>${description}</Description>
<Properties><Property Id="Microsoft.VisualStudio.Code.Engine" Value="${engines.vscode}"/></Properties>
</Metadata>
<Installation><InstallationTarget Id="Microsoft.VisualStudio.Code"/></Installation>
<Dependencies/>
<Assets><Asset Type="Microsoft.VisualStudio.Code.Manifest" Path="extension/package.json" Addressable="true"/></Assets>
</PackageManifest>
`;
  return XML_HEAD + xml.source;
}

async function bundle(): Promise<Uint8Array> {
  const { outputFiles } = await build({
    entryPoints: [packagePath("extension", "main.ts")],
    bundle: true,
    platform: "node",
    target: "node20",
    external: ["vscode"],
    // The `main` of jsonc-parser requires its parts in a way that no bundler can follow.
    mainFields: ["module", "main"],
    write: false,
  });
  return Buffer.concat(outputFiles.map(({ contents }) => contents));
}

const json = manifest();
const vsix = zipSync({
  "[Content_Types].xml": strToU8(CONTENT_TYPES),
  "extension.vsixmanifest": strToU8(vsixManifest(json)),
  "extension/package.json": strToU8(JSON.stringify(json, null, 2)),
  "extension/main.js": await bundle(),
});
mkdirSync(packagePath("dist"), { recursive: true });
writeFileSync(packagePath("dist", "panelbench.vsix"), vsix);
