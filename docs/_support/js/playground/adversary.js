// Be the adversary. python/playground/adversary.py plays the game; this shows it.
import { all, button, make, one } from "../dom.js";
import { Game } from "./game.js";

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
  const field = (/** @type {string} */ name) =>
    /** @type {HTMLInputElement} */ (one(document, `.md-content [name=${name}]`));
  const part = (/** @type {string} */ name) => one(element, `.playground-${name}`);
  let rule = ""; // only ever what the reader has pressed Play for, in this visit
  // An address can name a reader's rule but not hold it, so such a game waits for the rule.
  const isOwn = new URLSearchParams(location.search).get("algorithm") === "own";
  let awaited = isOwn ? location.search.slice(1) : undefined;

  const game = new Game(element, shared, {
    request: (action) => ({ rule: action.rule ?? rule }),
    show(view, action) {
      if (view.refused) return render();
      awaited = undefined;
      element.classList.remove("playground-stale");
      if (action.rule) {
        for (const setting of Object.keys(scores))
          if (setting.includes("=own&")) delete scores[setting];
        rule = action.rule;
      }
      if (view.score) scores[view.setting] = view.score;
      render();
      session.record(view);
    },
  });
  const { session, stage } = game;
  const act = (/** @type {Data} */ action) => game.act(action);
  /** @type {Record<string, Data>} */
  const scores = stage.opening.scores;

  /** Play some requests from the start, until the reader acts. @param {string[]} requests */
  async function perform(requests) {
    let going = await act({ restart: true });
    const { actions } = game;
    stage.element.scrollIntoView({ block: "nearest" });
    for (const request of requests) {
      if (!going || actions !== game.actions) return;
      [going] = await Promise.all([
        session.act({ request }),
        new Promise((go) => setTimeout(go, PACE_MS)),
      ]);
    }
  }

  function render() {
    const { view } = game;
    for (const menu of all("select", element).map(
      (found) => /** @type {HTMLSelectElement} */ (found),
    ))
      fill(menu, view.choices[menu.name], view.chosen[menu.name]);
    for (const name of ["note", "rival", "printed"]) part(name).textContent = view[name] ?? "";
    part("page").setAttribute("href", `../../${view.page}/`);
    for (const [name, isDrawn] of Object.entries(view.marks)) part(name).hidden = !isDrawn;
    part("table").hidden = !view.table;
    if (!session.status.dataset.refused) field("table").value = view.table ?? "";
    const { goal } = view;
    part("goal").hidden = !goal;
    part("goal").classList.toggle("playground-met", Boolean(goal?.met));
    one(part("goal"), "span").textContent = goal?.met
      ? `Done! ${goal.lesson}`
      : `Goal: ${goal?.words.replace(/^./, (/** @type {string} */ c) => c.toLowerCase())}.`;
    one(part("goal"), "progress").setAttribute("value", goal?.share ?? 0);
    if (part("hint").textContent !== goal?.hint)
      one(part("goal"), "details").removeAttribute("open");
    part("hint").textContent = goal?.hint ?? "";
    const score = scores[view.setting];
    part("score").hidden = !view.finite;
    one(part("score"), "span").textContent = score
      ? `In a long game here, the highest ratio that you can force is ${score.value}${score.random ? ", on average" : ""}. A short game can go higher.`
      : "Finding the highest ratio for a long game may take a minute.";
    field("worst").textContent = score ? "Play the worst requests" : "Find the highest ratio";
  }

  for (const name of ["algorithm", "space", "k", "table"])
    field(name).onchange = () => act({ choose: { [name]: field(name).value } });
  field("solution").onclick = () => perform(game.view.goal.solution);
  field("worst").onclick = () => {
    const score = scores[game.view.setting];
    return score ? perform(score.requests) : act({ solve: true });
  };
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
  if (!awaited) return session.openAddress();
  element.classList.add("playground-stale");
  session.status.replaceChildren(
    "This game was against a reader's own rule. To open it, ",
    make("a", { href: "#play-against-your-own-rule" }, "play against that rule"),
    ".",
  );
}
