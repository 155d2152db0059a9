package datacite

// The states that a DOI can have at DataCite.
const (
	Findable = "findable"
	// Hidden DOIs resolve, but their metadata is not public.
	Hidden = "registered"
	Draft  = "draft"
)
