"""From a query's `description` to English. Each module uses only those before it.

| module | the question that it answers |
| --- | --- |
| `wording` | How are lists, quotations, numbers and bounds written? |
| `inflection` | What are the forms of this noun or verb? |
| `naming` | What noun is this class, and what noun or verb is this property? |
| `grammar` | How are clauses put after a noun, so that it is clear what each is about? |
| `verbs` | How is a verb put, from either end? |
| `links` | How is a link to another node said? |
| `paths` | What is the thing at the end of this path called? |
| `measures` | How are counts, totals, ranks and comparisons said? |
| `phrases` | What is the noun phrase for this node? |
| `columns` | What is this column called? |
| `tables` | What does this table show? |
| `statements` | What is the sentence for a whole query, or for its having no answer? |
"""
