import { createContainer, WiringError } from 'unthread';

export function thrownBy(fn): any {
  try {
    fn();
  } catch (error) {
    return error;
  }
  throw new Error('Nothing was thrown.');
}

export const rejectionOf = (promise): Promise<any> =>
  promise.then(
    () => Promise.reject(new Error('The promise was fulfilled.')),
    (error) => error,
  );

export function problemsOf(options) {
  const error = thrownBy(() => createContainer(options));
  if (!(error instanceof WiringError)) throw error;
  return error.problems;
}

export function onlyProblemOf(options) {
  const problems = problemsOf(options);
  expect(problems.map(({ message }) => message)).toHaveLength(1);
  return problems[0];
}
