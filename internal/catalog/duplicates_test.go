package catalog_test

import (
	"testing"

	"github.com/datagate/datagate/internal/catalog"
)

var insistB = catalog.Intake{Repository: "b", Publish: true, Insist: true}

func TestAnOwnIDNeverTakesOverANumberedRecord(t *testing.T) {
	inWorlds(t, func(t *testing.T, w *world) {
		const unrelated = "id,title,creator,url\n1,Unrelated spectrum,\"Roe, Rick\",https://archive.example/z"
		w.gives(publishB, "title,creator,url\nFirst map,\"Doe, Jane\",https://archive.example/a", "created 10.5556/data.1")
		w.gives(publishB, unrelated, `which the gateway gave to "First map"`)
		w.gives(publishB, "identifier,title\n10.5556/data.1,First map of two", "updated 10.5556/data.1")
		w.gives(insistB, unrelated, "refused")
		if v := w.view("10.5556/data.1"); v.Title() != "First map of two" || v.URL != "https://archive.example/a" {
			t.Errorf("%+v", v)
		}
	})
}

func TestOneThingGetsOneDOI(t *testing.T) {
	inWorlds(t, func(_ *testing.T, w *world) {
		w.gives(publishB, "id,class,title\n7,observation,NGC 1007", "created 10.5556/obs.7")
		w.gives(publishB, "id,title\n7,NGC 1007", "likely a duplicate of 10.5556/obs.7 (observation), which has the same id")
		w.gives(publishB, "id,class,title,sources\n7,aggregate,Stack,10.5556/obs.7", "created 10.5556/agg.7")
		w.gives(insistB, "id,title\n7,Something else", "created 10.5556/data.7")

		w.gives(publishB, "id,class,title\n00928,observation,Same", "created 10.5556/obs.00928")
		w.gives(publishB, "id,class,title\n928,observation,Same", "unchanged 10.5556/obs.00928")
		w.gives(publishB, "id,class,title,version\n928.0,observation,Same,2", "updated 10.5556/obs.00928")
		w.gives(publishB, "id,class,title\n0928,observation,Another", "likely a duplicate of 10.5556/obs.00928")
		w.gives(insistB, "id,class,title\n0928,observation,Another", "created 10.5556/obs.0928")
		w.gives(publishB, "id,class,title\n00928,observation,Renamed", "updated 10.5556/obs.00928")

		w.gives(publishB, "id,title,url\na,Map,https://archive.example/map", "created 10.5556/data.a")
		const sameURL = "likely a duplicate of 10.5556/data.a, which has the same url"
		w.gives(publishB, "id,title,url\nb,Map again,http://archive.example/map/", sameURL)
		w.gives(publishB, "title,url\nMap again,https://archive.example/map", sameURL)
		w.gives(publishB, "identifier,title,url\n10.5556/copy,Map,https://archive.example/map", sameURL)
		w.gives(
			publishB,
			"identifier,title,url\n10.5556/legend,Legend,https://archive.example/map",
			"created 10.5556/legend published [its url is also that of",
		)
		w.gives(publishA, "title,url\nMap,https://archive.example/map", "created 10.5555/data.1")
	})
}
