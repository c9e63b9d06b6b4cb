import { keepPreviousData, useInfiniteQuery } from '@tanstack/react-query';
import type { Page, Routes } from '@tenon/admin';
import { useMemo } from 'react';
import { type Answer, type Input, request, type Route } from './request';

type ListRoute = { [R in Route]: Answer<R> extends Page<unknown> ? R : never }[Route];

/** The first page is small, to show and refresh quickly. Whoever scrolls past it is likely to go far. */
const PAGE_SIZE = { first: 200, later: 1000 };

export interface List<FirstPage extends Page<unknown>> {
  data: { first: FirstPage; items: FirstPage['items'] } | undefined;
  error: Error | null;
  errorUpdateCount: number;
  refetch: () => unknown;
  /** Present while there is a page to ask for. */
  loadMore: (() => void) | undefined;
}

/** A list that grows page by page, and is refreshed `every` so many milliseconds for each page that it has. */
export function useList<R extends ListRoute>(route: R, query: Routes[R]['query'], every: number): List<Answer<R>> {
  const { data, error, errorUpdateCount, refetch, hasNextPage, isFetching, fetchNextPage } = useInfiniteQuery({
    queryKey: [route, 'list', query],
    queryFn: ({ pageParam: cursor, signal }): Promise<Page<unknown>> => {
      const limit = cursor ? PAGE_SIZE.later : PAGE_SIZE.first;
      return request(route, { query: { ...query, cursor, limit } } as unknown as Input<R>, signal);
    },
    initialPageParam: undefined as string | undefined,
    getNextPageParam: (page) => page.nextCursor,
    placeholderData: keepPreviousData,
    refetchInterval: ({ state }) => every * (state.data?.pages.length ?? 1),
    refetchOnWindowFocus: Number.isFinite(every),
    // Coming back to a list would otherwise fetch again every page that it ever had.
    gcTime: 0,
  });
  const joined = useMemo(() => data && { first: data.pages[0], items: data.pages.flatMap((p) => p.items) }, [data]);
  return {
    data: joined as List<Answer<R>>['data'],
    error,
    errorUpdateCount,
    refetch,
    loadMore: hasNextPage && !isFetching && !error ? () => void fetchNextPage() : undefined,
  };
}
