import { keepPreviousData, useQuery, type UseQueryResult } from '@tanstack/react-query';
import { type Answer, type Input, request, type Route } from './request';

export interface AnswerOptions<R extends Route> {
  /** Milliseconds between refreshes, which may depend on the last answer. */
  every?: number | ((answer: Answer<R> | undefined) => number);
  /** The answer cannot change, so it is asked for once. */
  fixed?: boolean;
  /** Shows the last answer while that for a new input is on its way. */
  keepPrevious?: boolean;
}

export function useAnswer<R extends Route>(
  route: R,
  input: Input<R>,
  { every, fixed, keepPrevious }: AnswerOptions<R> = {},
): UseQueryResult<Answer<R>> {
  return useQuery<Answer<R>>({
    queryKey: [route, input],
    queryFn: ({ signal }) => request(route, input, signal),
    refetchInterval: ({ state }) => (typeof every === 'function' ? every(state.data) : every),
    staleTime: fixed ? 'static' : 0,
    placeholderData: keepPrevious ? keepPreviousData : undefined,
  });
}
