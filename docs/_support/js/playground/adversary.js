// Be the adversary. python/playground/adversary.py plays the game; this shows it.
import { all, button, make, one } from "../dom.js";
import { Session } from "./session.js";
import { Stage } from "./stage.js";
import { connectTargets } from "./targets.js";

/**
 * @import { Data } from "./session.js"
 * @import { Shared } from "./start.js"
 */

const PACE_MS = 550; // between the requests that the package plays

/** @type {(menu: HTMLSelectElement, choices: string[][], chosen: string) => void} */
function fill(menu, choices, chosen) {
  if (menu.dataset.choices !== (menu.dataset.choices = JSON.stringify(choices))) {
    const options = (/** @type {string} */ group) =>
      choices
        .filter(([, , own = ""]) => own === group)
        .map(([value, words]) => new Option(words, value));
    const label = choices.find(([, , group]) => group)?.[2];
    menu.replaceChildren(
      ...options(""),
      ...(label ? [make("optgroup", { label }, ...options(label))] : []),
    );
  }
  menu.value = chosen;
}

/** @param {HTMLElement} element @param {Shared} shared */
export function adversary(element, shared) {
  const stage = new Stage(element);
  const field = (/** @type {string} */ name) =>
    /** @type {HTMLInputElement} */ (one(document, `.md-content [name=${name}]`));
  const part = (/** @type {string} */ name) => one(element, `.playground-${name}`);
  /** @type {Record<string, Data>} */
  const scores = stage.opening.scores;
  let view = stage.opening;
  let rule = ""; // only ever what the reader has pressed Play for, in this visit
  let turn = 0; // counts the reader's own actions, each of which ends the package's turn
  // An address can name a reader's rule but not hold it, so such a game waits for the rule.
  const isOwn = new URLSearchParams(location.search).get("algorithm") === "own";
  let awaited = isOwn ? location.search.slice(1) : undefined;

  const session = new Session(
    element,
    shared,
    (action) => ({ address: action.open ?? view.address, action, rule: action.rule ?? rule }),
    (next, action) => {
      if (next.refused) return render();
      view = next;
      awaited = undefined;
      element.classList.remove("playground-stale");
      if (action.rule) {
        for (const setting of Object.keys(scores))
          if (setting.includes("=own&")) delete scores[setting];
        rule = action.rule;
      }
      if (view.score) scores[view.setting] = view.score;
      stage.draw(view, "request" in action);
      render();
      session.record(view);
    },
  );
  const act = (/** @type {Data} */ action) => (turn++, session.act(action));
  const showTargets = connectTargets(stage, (request) => act({ request }));

  /** @param {string[]} requests */
  async function perform(requests) {
    let going = await act({ restart: true });
    const own = turn;
    stage.element.scrollIntoView({ block: "nearest" });
    for (const request of requests) {
      if (!going || own !== turn) return;
      [going] = await Promise.all([
        session.act({ request }),
        new Promise((go) => setTimeout(go, PACE_MS)),
      ]);
    }
  }

  function render() {
    showTargets(view.targets);
    for (const menu of all("select", element).map(
      (found) => /** @type {HTMLSelectElement} */ (found),
    ))
      fill(menu, view.choices[menu.name], view.chosen[menu.name]);
    for (const name of ["cost", "optimum", "ratio", "thought", "note", "rival", "printed"])
      part(name).textContent = view[name] ?? "";
    part("table").hidden = !view.table;
    if (!session.status.dataset.refused) field("table").value = view.table ?? "";
    const { goal } = view;
    part("goal").hidden = !goal;
    part("goal").classList.toggle("playground-met", Boolean(goal?.met));
    one(part("goal"), "span").textContent = goal?.met
      ? `Done! ${goal.lesson}`
      : `Goal: ${goal?.words.replace(/^./, (/** @type {string} */ c) => c.toLowerCase())}.`;
    one(part("goal"), "progress").setAttribute("value", goal?.share ?? 0);
    field("loop").hidden = !goal?.loop.length;
    const score = scores[view.setting];
    part("score").hidden = !view.finite;
    one(part("score"), "span").textContent = score
      ? `The score to beat is ${score.value}, the exact ratio here ${score.random ? "on average and " : ""}in the long run. A short game can do better.`
      : "Finding the exact ratio here may take a minute.";
    field("worst").textContent = score ? "Play the worst requests" : "Find the score to beat";
  }

  for (const name of ["algorithm", "space", "k", "table"])
    field(name).onchange = () => act({ choose: { [name]: field(name).value } });
  for (const name of ["undo", "restart"]) field(name).onclick = () => act({ [name]: true });
  field("loop").onclick = () => perform(view.goal.loop);
  field("worst").onclick = () =>
    scores[view.setting] ? perform(scores[view.setting].requests) : act({ solve: true });
  const toTop = () => element.scrollIntoView({ block: "start" });
  field("own").onclick = async () => {
    const example = shared.examples.find((example) => example.element.closest(".own-rule"));
    const beside = one(document, ".playground-loading");
    const echo = new MutationObserver(() => (beside.textContent = session.status.textContent));
    echo.observe(session.status, { childList: true });
    const loaded = await act({ open: awaited, choose: { algorithm: "own" }, rule: example?.code });
    echo.disconnect();
    beside.textContent = loaded ? "" : session.status.textContent;
    if (loaded) toTop();
  };
  const challenges = stage.opening.challenges.map((/** @type {string[]} */ [goal, words]) =>
    make(
      "li",
      {},
      Object.assign(
        button(words, () => (act({ goal }), toTop())),
        { className: "live-link" },
      ),
    ),
  );
  one(document, ".playground-challenges").append(...challenges);

  render();
  if (!awaited) return session.openAddress((address) => (view = { ...view, address }));
  element.classList.add("playground-stale");
  session.status.replaceChildren(
    "This game was against a reader's own rule. To open it, ",
    make("a", { href: "#play-against-your-own-rule" }, "play against that rule"),
    ".",
  );
}
