// Shrinks by a cheap test that may say yes wrongly, and asks the real one only now and then.
import type { Draft } from "./reductions.ts";
import { type Shrinking, shrink } from "./shrink.ts";

/** So much work is lost at most to an interruption. */
const millisecondsBetweenProofs = 20_000;

const sizeOf = ({ files }: Draft): number => Object.values(files).join("").length;

/** `onSmaller` gets only drafts that passed the real test. After one that does not, every step takes that test. */
export async function shrinkByGuess(
  start: Draft,
  seemsToFail: Shrinking["stillFails"],
  shrinking: Shrinking,
): ReturnType<typeof shrink> {
  const { stillFails, onSmaller, hasTime } = shrinking;
  let [proven, provenAt, isMisled] = [start, performance.now(), false];
  async function prove(draft: Draft): Promise<void> {
    if (draft === proven || isMisled) return;
    isMisled = !(await stillFails(draft));
    if (isMisled) return;
    [proven, provenAt] = [draft, performance.now()];
    await onSmaller(draft);
  }
  const isDue = (draft: Draft): boolean =>
    sizeOf(draft) <= sizeOf(proven) / 2 || performance.now() - provenAt > millisecondsBetweenProofs;
  const guessed = await shrink(start, {
    ...shrinking,
    stillFails: seemsToFail,
    onSmaller: (draft) => (isDue(draft) ? prove(draft) : undefined),
    hasTime: () => !isMisled && hasTime(),
  });
  await prove(guessed.draft);
  if (!isMisled) return guessed;
  return shrink(proven, { ...shrinking, stillFails: async (draft) => (await seemsToFail(draft)) && stillFails(draft) });
}
