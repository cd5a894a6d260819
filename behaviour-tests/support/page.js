// Renders hooks with React, on a page that has no elements.
import { throughout } from "./globals.js";

/** `far` is a deployment, and `wrap` puts the providers around the hooks. */
export function page(React, dom, far, wrap) {
  const container = { nodeType: 1, tagName: "DIV", ownerDocument: null, addEventListener() {} };
  const hooks = [];
  const props = { args: {} };
  let root;
  let sessionStorage;

  function shown(hook, result) {
    [hook.previous, hook.result] = [hook.result, result];
    // How often React renders is its own affair.
    const text = JSON.stringify([result], (_key, each) => (typeof each === "bigint" ? `${each}n` : each));
    if (text !== hook.text) far.note(`hook ${hook.key} gives`, result);
    hook.text = text;
    return null;
  }
  const Hook = ({ hook }) => shown(hook, hook.use(props));
  class Boundary extends React.Component {
    state = {};
    static getDerivedStateFromError = (error) => ({ error });
    render() {
      return this.state.error ? shown(this.props.hook, this.state.error) : React.createElement(Hook, this.props);
    }
  }
  function draw() {
    root ??= dom.createRoot(container);
    const children = hooks.map((hook) => React.createElement(Boundary, { key: hook.key, hook }));
    root.render(wrap(children, props));
  }
  let count = 0;

  return {
    mount: (use) => draw(hooks.push({ use, key: ++count })),
    unmount: () => draw(hooks.shift()),
    set: (changes) => draw(Object.assign(props, changes)),
    /** Gives the page a session storage with these items. */
    store(items) {
      sessionStorage = { getItem: (key) => items[key] ?? null, setItem: (...item) => far.note("stores", ...item) };
      return sessionStorage;
    },
    results: () => hooks.map(({ result }) => result),
    /** Whether each result, and each of its parts, is the very one of the render before. */
    kept: () =>
      hooks.map(({ previous, result }) => [
        result === previous,
        Object.entries(Object(result))
          .map(([name, part]) => [name, part === previous?.[name]])
          .sort(),
      ]),
    /** Makes a change, lets React and the client finish with it, and gives all that happened. */
    async after(change, milliseconds = 0) {
      const borrowed = {
        window: { __proto__: globalThis, HTMLIFrameElement: class {} },
        IS_REACT_ACT_ENVIRONMENT: true,
        ...(sessionStorage && { sessionStorage }),
      };
      return throughout(borrowed, async () => {
        const events = [];
        for (const work of [change, () => {}, () => {}])
          await React.act(async () => {
            work();
            events.push(...(await far.take(work === change ? milliseconds : 0)));
          });
        return [...events, ...(await far.take())];
      });
    },
  };
}
