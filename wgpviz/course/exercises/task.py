from wgpviz.views.painting.task import Task as Task
