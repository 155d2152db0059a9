// Package verifier decides whether identifiers are known, and where their datasets are.
//
// Make a [Verifier] with [New], give it its providers with [Verifier.SetDirectory], and call
// [Verifier.Verify]. Ready-made sources are in [github.com/datagate/datagate/verifier/sources],
// and a source of your own needs one method.
//
// Two rules outrank all others: an outage is never reported or cached as [Unknown], and a link that
// once resolved keeps resolving.
//
// # Terms
//
//   - A [Source] is code that asks one service: which of these identifiers do you hold, and where?
//   - A [Provider] is a source with a name, a [Role] and the identifiers that it claims. The directory
//     is the list of all providers.
//   - A [Reply] is what a source says about one identifier in one call. [Known] is a "yes". [Unknown],
//     [Invalid] and [Withdrawn] are a "no". [Unavailable] is neither.
//   - An [Answer] sums up all replies of one source about one identifier: the latest one, the last
//     locations, and how many noes have followed the last yes. Answers are cached and stored.
//   - A verdict, or [Result], is worked out from the answers and the directory each time that it is
//     needed. It is never cached, so a change of the directory takes effect at once.
//
// # The fan-out
//
// A request goes through five steps.
//
//  1. Route. Each input is parsed, and the directory names the providers that are responsible for it.
//  2. Look up. Their answers come from the cache, or else from the [Store]. A fresh answer is used as
//     it is. An expired yes is used too, and renewed in the background.
//  3. Ask. The remaining providers are all asked at once, in batches of up to [BatchSize]. If another
//     request is already asking the same provider about the same identifier, both wait for that reply.
//  4. Store. A yes is stored before any caller sees it.
//  5. Merge. One yes makes the identifier [Known], unless its kind has an [Authority], whose yes is
//     then needed. It is [Unknown] only if every responsible provider said no, and [Unavailable] if
//     one of them could not be asked. For a miss, similar identifiers are verified as suggestions.
//
// # When a source fails
//
// Each provider has its own limit on concurrent calls and its own circuit breaker, so its trouble
// delays no other. A source that hangs costs a request at most two timeouts. An error, a timeout or a
// panic in [Source.Ask] makes that source's replies [Unavailable], and its earlier yeses go on being
// served, marked as stale. A known dataset is [Withdrawn] only when its holders say so, or have denied
// it for [Options.WithdrawAfter].
//
// # Reading the code
//
// A verification is one request while it runs, on the caller's goroutine. It has a lookup for each
// identifier. An inflight is one identifier on its way to one source. It belongs to the verifier and
// not to a request, so a caller who leaves cancels nothing for the others. A sourceClient makes all
// calls to one source. Each reply updates a cachedAnswer in the identifier's answerSet, and the waiting
// lookups are then posted to their verification's mailbox, which never blocks. There a merger turns the
// answerSet into a verdict.
package verifier
