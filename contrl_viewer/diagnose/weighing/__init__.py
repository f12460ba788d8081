"""Rating the places that a report can mean. Place, counting and explanation all follow from it."""
