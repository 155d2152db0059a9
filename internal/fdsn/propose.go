package fdsn

import (
	"cmp"
	"fmt"

	"github.com/datagate/datagate/internal/catalog"
	"github.com/datagate/datagate/internal/catalog/record"
)

// propose returns the network that a submission would put in force, and its record if its DOI is
// minted here. It stores nothing. The network is returned even with an error, for a reviewer to see.
func (r *Registry) propose(
	e Entry, s *Submission, mapping Mapping, f *record.Findings,
) (Network, record.Description, error) {
	var description record.Description
	old := e.current()
	n := s.applyTo(old)
	n.tidy(f)
	if f.Problems != nil {
		return n, description, f.Err()
	}
	if other, found := mapping.otherSpelling(n); found {
		return n, description, fmt.Errorf("%w: %s and %s are one name, and the mapping has the network as %[3]s",
			catalog.ErrConflict, n.ID(), other.ID())
	}
	if err := r.chooseDOI(&n, old, s.ReplaceDOI); err != nil {
		return n, description, err
	}
	n.advise(mapping, f)
	if n.Mint {
		description = n.describe(r.minter.Rules(record.Network), f)
	}
	return n, description, f.Err()
}

// applyTo returns a network with the submitted fields. Minting cannot be turned off, and only a
// reviewer's correction can remove a DOI.
func (s *Submission) applyTo(old Network) Network {
	n := old.withFields(s.Network, s.Fields)
	n.Code = s.Network.Code
	if s.Network.Year != 0 {
		n.Year = s.Network.Year
	}
	n.Mint = n.Mint || old.Mint
	if !s.ReplaceDOI {
		n.DOI = cmp.Or(n.DOI, old.DOI)
	}
	return n
}

// chooseDOI gives n the DOI that is minted for it, if it asks for one. It refuses a DOI other than
// the old one, unless a reviewer replaces one that was not minted here.
func (r *Registry) chooseDOI(n *Network, old Network, replace bool) error {
	if n.Mint && r.minter == nil {
		return record.Invalidf("mint: this gateway mints no DOIs for networks; give one that you minted yourself")
	}
	if n.Mint && !old.Mint {
		minted := r.minter.Rules(record.Network).DOI(n.ID())
		if old.DOI == "" && n.DOI != "" && record.Key(n.DOI) != record.Key(minted) {
			return record.Invalidf("give either a DOI that you minted yourself or a request to mint one, not both")
		}
		n.DOI = minted
	}
	switch {
	case record.Key(n.DOI) == record.Key(old.DOI):
		n.DOI = old.DOI // Keep the stored letter case.
	case old.Mint && replace:
		return mintedForEver(old)
	case old.DOI != "" && !replace:
		return fmt.Errorf("%w: %s has the DOI %s already, and a network must not have a second",
			catalog.ErrConflict, old.ID(), old.DOI)
	}
	return nil
}

func mintedForEver(n Network) error {
	return fmt.Errorf("%w: the DOI %s of %s is minted here, and is for ever; withdraw its record instead",
		catalog.ErrConflict, n.DOI, n.ID())
}
