package api

// Limits on a request's body, in bytes.
const (
	// MaxBatchBody has room for a full batch of the longest identifiers.
	MaxBatchBody = 16 << 20
	// MaxSmallBody is for every other request.
	MaxSmallBody = 64 << 10
)

// Limits on a file of records that is sent to the API. The command line has none.
const (
	MaxRecordsBody = 32 << 20
	MaxFITSBody    = 4 << 30
	MaxRecords     = 10_000
)
