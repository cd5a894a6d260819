// Renders hooks with React, on a page that has no elements.

/** `far` is a deployment, and `wrap` puts the providers around the hooks. */
export function page(React, dom, far, wrap) {
  const container = { nodeType: 1, tagName: "DIV", ownerDocument: null, addEventListener() {} };
  const hooks = [];
  const props = { args: {} };
  let root;
  let sessionStorage;

  function shown(hook, result) {
    hook.result = result;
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
    /** Makes a change, lets React and the client finish with it, and gives all that happened. */
    async after(change, milliseconds = 0) {
      const borrowed = {
        window: { __proto__: globalThis, HTMLIFrameElement: class {} },
        IS_REACT_ACT_ENVIRONMENT: true,
        ...(sessionStorage && { sessionStorage }),
      };
      const own = Object.keys(borrowed).map((name) => [name, Object.getOwnPropertyDescriptor(globalThis, name)]);
      for (const [name, value] of Object.entries(borrowed))
        Object.defineProperty(globalThis, name, { value, configurable: true, writable: true });
      const events = [];
      try {
        for (const work of [change, () => {}, () => {}])
          await React.act(async () => {
            work();
            events.push(...(await far.take(work === change ? milliseconds : 0)));
          });
        return [...events, ...(await far.take())];
      } finally {
        for (const [name, definition] of own)
          if (definition) Object.defineProperty(globalThis, name, definition);
          else delete globalThis[name];
      }
    },
  };
}
