// A page's examples, which build/buttons.py has marked.
import { all, asset, make, offer, one } from "../dom.js";
import { settings } from "../python/client.js";
import { Example } from "./example.js";
import { savedEdits } from "./saved.js";

/**
 * An edit outlives a change to its example: it gets an editor of its own, at the foot of the page.
 * @param {string[]} ids
 */
function shelter(ids) {
  if (!ids.length) return;
  const words =
    "You edited examples that have since changed. Your versions are kept here until you reset them.";
  const section = make("div", { className: "live-kept" }, make("p", {}, words));
  for (const id of ids)
    section.appendChild(document.importNode(one(settings().content, ".live"), true)).dataset.id =
      id;
  settings().before(section);
}

/** Beside the page's own downloads, offer its code as it now stands. @param {Example[]} examples */
function offerEdits(examples) {
  const link = make(
    "a",
    { className: "download-edited", href: "#" },
    "Download it with your changes",
  );
  link.onclick = () => {
    const blocks = examples.map(({ code, element }) =>
      code === element.dataset.code ? (element.querySelector("code")?.dataset.copy ?? code) : code,
    );
    const needs = `# To install kserver, see ${asset("../start/get-started/#install")}`;
    const script = [needs, ...blocks.map((code) => code.trimEnd()).filter(Boolean)].join("\n\n");
    offer(link, `${script}\n`, "text/x-python", "edited.py");
  };
  document.querySelector("p.download")?.append(link);
}

export function connectExamples() {
  if (!document.querySelector("template#live")) return [];
  const edits = savedEdits();
  const known = all(".live").map((element) => element.dataset.id);
  shelter([...edits.keys()].filter((id) => !known.includes(id)));

  const elements = all(".live");
  /** @param {Example} own */
  const request = (own) => ({
    // What is typed into an empty editor is for itself alone.
    examples: examples.map((example) => (example.original || example === own ? example.code : "")),
    index: examples.indexOf(own),
    figures: own.original
      ? all(".figure[id]").map((figure) => figure.id.replace("figure-", ""))
      : [],
    tables: settings().dataset.tables?.split(" "),
  });
  /** @type {Example[]} */
  const examples = elements.map((element) => new Example(element, { elements, request }));
  for (const example of examples) if (edits.has(example.id)) example.edit(edits.get(example.id));
  offerEdits(examples);
  return examples;
}
