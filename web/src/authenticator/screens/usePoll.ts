import { useEffect, useState } from 'preact/hooks';

const FIRST_PAUSE_MS = 500;
const LONGEST_PAUSE_MS = 5000;

/** Asks, less and less often, until `isFinal`. A failure leaves the last value. Pass stable functions. */
export function usePoll<T>(
  ask: () => Promise<T>,
  isFinal: (value: T) => boolean,
): { value?: T; error?: unknown } {
  const [result, setResult] = useState<{ value?: T; error?: unknown }>({});
  useEffect(() => {
    let timer: ReturnType<typeof setTimeout> | undefined;
    let current = true;
    const poll = async (pause: number): Promise<void> => {
      const answer: typeof result = await ask().then(
        (value) => ({ value }),
        (error: unknown) => ({ error }),
      );
      if (!current) return;
      setResult(({ value }) => ({ value, ...answer }));
      if (answer.value === undefined || !isFinal(answer.value))
        timer = setTimeout(() => void poll(Math.min(pause * 1.5, LONGEST_PAUSE_MS)), pause);
    };
    void poll(FIRST_PAUSE_MS);
    return () => {
      current = false;
      clearTimeout(timer);
    };
  }, [ask, isFinal]);
  return result;
}
