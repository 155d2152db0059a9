package fdsn

import (
	"cmp"
	"fmt"

	"github.com/datagate/datagate/internal/catalog"
	"github.com/datagate/datagate/internal/catalog/record"
)

// propose returns what a submission makes of a network, and its record if its DOI is minted here.
func (r *Registry) propose(e Entry, s *Submission, mapping Mapping, f *record.Findings) (n Network, d record.Description, _ error) {
	old := *cmp.Or(e.InForce, &Network{})
	n = old.with(s.Network, s.Fields)
	if n.Code = s.Network.Code; s.Network.Year != 0 {
		n.Year = s.Network.Year
	}
	if n.Mint = n.Mint || old.Mint; !s.ReplaceDOI {
		n.DOI = cmp.Or(n.DOI, old.DOI)
	}
	if n.tidy(f); f.Problems != nil {
		return n, d, f.Err()
	}
	if twin, found := mapping.twin(n); found {
		return n, d, fmt.Errorf("%w: %s and %s are one name, and the mapping has the network as %[3]s", catalog.ErrConflict, n.ID(), twin.ID())
	}
	if n.Mint && r.minter == nil {
		return n, d, record.Invalidf("mint: this gateway mints no DOIs for networks; give one that you minted yourself")
	}
	if n.Mint && !old.Mint {
		minted := r.minter.Rules(record.Network).DOI(n.ID())
		if old.DOI == "" && n.DOI != "" && record.Key(n.DOI) != record.Key(minted) {
			return n, d, record.Invalidf("give either a DOI that you minted yourself or a request to mint one, not both")
		}
		n.DOI = minted
	}
	switch {
	case record.Key(n.DOI) == record.Key(old.DOI):
		n.DOI = old.DOI
	case old.Mint && s.ReplaceDOI:
		return n, d, mintedForEver(old)
	case old.DOI != "" && !s.ReplaceDOI:
		return n, d, fmt.Errorf("%w: %s has the DOI %s already, and a network must not have a second", catalog.ErrConflict, e.ID, old.DOI)
	}
	if n.advise(mapping, f); n.Mint {
		d = n.describe(r.minter.Rules(record.Network), f)
	}
	return n, d, f.Err()
}

func mintedForEver(n Network) error {
	return fmt.Errorf("%w: the DOI %s of %s is minted here, and is for ever; withdraw its record instead", catalog.ErrConflict, n.DOI, n.ID())
}
