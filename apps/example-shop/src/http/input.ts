import { BadRequestException, type PipeTransform } from '@nestjs/common';
import { z } from 'zod';

/** The query parameters that every list takes. */
export const paging = {
  page: z.coerce.number().int().min(1).max(100_000).default(1),
  perPage: z.coerce.number().int().min(1).max(100).default(20),
};

/** A pipe that gives what `schema` makes of the input, or answers 400. */
export function parsedBy<T>(schema: z.ZodType<T>): PipeTransform<unknown, T> {
  return {
    transform(input) {
      const { success, data, error } = schema.safeParse(input);
      if (success) return data;
      throw new BadRequestException(
        error.issues.map(({ path, message }) => `${path.join('.') || 'input'}: ${message}`),
      );
    },
  };
}
