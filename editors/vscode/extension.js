"use strict";
const { workspace } = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

let client;

exports.activate = () => {
  const server = { command: workspace.getConfiguration("arcloom").get("command"), args: ["lsp"] };
  const documentSelector = [
    { scheme: "file", language: "arcloom" },
    { scheme: "file", pattern: "**/grammar.toml" },
  ];
  client = new LanguageClient("arcloom", "Arcloom", server, { documentSelector });
  return client.start();
};

exports.deactivate = () => client?.stop();
