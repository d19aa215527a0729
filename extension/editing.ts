/** Errors and completion in profiles and plans, from the parsers that `run` uses. */
import {
  CompletionItem,
  CompletionItemKind,
  Diagnostic,
  DiagnosticSeverity,
  languages,
  Range,
  workspace,
} from "vscode";
import type { ExtensionContext, Position, TextDocument } from "vscode";
import { completionsAt, gapLineCompletionsAt } from "../host/editor/language/completions.js";
import { editedFile } from "../host/editor/language/edited-file.js";
import type { EditedFile, Span } from "../host/editor/language/edited-file.js";
import { problemsOf } from "../host/editor/language/problems.js";
import { findPanelbench } from "./installation.js";

const LANGUAGES = ["json", "jsonc", "yaml"];

export function supportEditing({ subscriptions }: ExtensionContext): void {
  const diagnostics = languages.createDiagnosticCollection("panelbench");
  const check = (document: TextDocument): void => {
    const file = fileOf(document);
    const found =
      file &&
      problemsOf(file).map((problem) =>
        Object.assign(new Diagnostic(rangeOf(document, problem), problem.message), {
          source: "panelbench",
          severity: problem.isWarning ? DiagnosticSeverity.Warning : DiagnosticSeverity.Error,
        }),
      );
    if (found ?? diagnostics.has(document.uri)) diagnostics.set(document.uri, found);
  };
  workspace.textDocuments.forEach(check);
  subscriptions.push(
    diagnostics,
    workspace.onDidOpenTextDocument(check),
    workspace.onDidChangeTextDocument(({ document }) => check(document)),
    workspace.onDidCloseTextDocument(({ uri }) => diagnostics.delete(uri)),
    languages.registerCompletionItemProvider(LANGUAGES, { provideCompletionItems }, '"', " "),
  );
}

/** Only where there is a panelbench, because other projects have folders of these names too. */
function fileOf(document: TextDocument): EditedFile | undefined {
  const { uri, languageId } = document;
  if (uri.scheme !== "file" || !LANGUAGES.includes(languageId)) return undefined;
  if (findPanelbench(workspace.getWorkspaceFolder(uri)) === undefined) return undefined;
  return editedFile(uri.fsPath, document.getText());
}

function provideCompletionItems(document: TextDocument, position: Position): CompletionItem[] {
  const file = fileOf(document);
  if (!file) return [];
  // The editor itself completes JSON that names its schema, though not within a text.
  const complete =
    file.isJson && file.text.includes('"$schema"') ? gapLineCompletionsAt : completionsAt;
  return complete(file, document.offsetAt(position)).map(
    ({ label, text, word, isKey, description }) => {
      const item = new CompletionItem(
        label,
        isKey ? CompletionItemKind.Property : CompletionItemKind.Value,
      );
      const range = rangeOf(document, word);
      return Object.assign(item, {
        insertText: text,
        filterText: text,
        range,
        documentation: description,
      });
    },
  );
}

function rangeOf(document: TextDocument, { start, end }: Span): Range {
  return new Range(document.positionAt(start), document.positionAt(end));
}
