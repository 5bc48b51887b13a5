"""The grammar writer's tools: scoring against a treebank, running examples, checking, explaining, starting anew."""
