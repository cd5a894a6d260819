// The components that a push mounts, unmounts or renames.
import path from "node:path";
import { placeIn } from "./places.ts";
import { type Change, type Mount, mountsOf, type Side } from "./sides.ts";

/** What is below a mount that came or went is no news of its own. */
function missingFrom(own: Mount[], other: Mount[]): Mount[] {
  const names = new Set(other.map(({ name }) => name || "."));
  return own.filter(({ name }) => name && !names.has(name) && names.has(path.posix.dirname(name)));
}

const identityOf = ({ name, pushed, source }: Mount): string =>
  `${path.posix.dirname(name)} ${pushed.definition?.definitionType.name ?? source}`;

export function compareComponents(base: Side, head: Side): Change[] {
  const [before, after] = [mountsOf(base), mountsOf(head)];
  const added = new Set(missingFrom(after, before));
  const gone = missingFrom(before, after).map((mount): Change => {
    const heir = [...added].find((each) => identityOf(each) === identityOf(mount));
    const about = {
      subject: mount.name,
      place: placeIn(after[0] as Mount, "convex.config.ts", heir ? [heir.name] : []),
    };
    if (!heir) {
      const summary = "the component is unmounted. Its data stays, and its jobs, crons and handles stop";
      return { ...about, kind: "deploy-risk", summary, advice: "Let its jobs run out first." };
    }
    added.delete(heir);
    return {
      ...about,
      kind: "component-renamed",
      summary: `the component is now mounted as \`${heir.name}\`, which starts empty`,
      advice: `Its data and jobs go by the name. Keep \`{ name: "${path.posix.basename(mount.name)}" }\`.`,
    };
  });
  return [
    ...gone,
    ...[...added].map(({ name }): Change => ({ kind: "deploy-step", subject: name, summary: "is a new component" })),
  ];
}
