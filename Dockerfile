# The `tenon` command as an image. Untried: it has never been built.
FROM node:22-bookworm AS build
WORKDIR /source
COPY . .
RUN npm ci && npm pack --pack-destination /tmp
WORKDIR /app
RUN npm install /tmp/tenon-orm-*.tgz

FROM node:22-bookworm-slim
WORKDIR /app
COPY --from=build /app .
ENV NODE_ENV=production PATH=/app/node_modules/.bin:$PATH
USER node
ENTRYPOINT ["tenon"]
