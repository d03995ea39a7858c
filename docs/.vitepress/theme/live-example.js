import { useData, withBase } from 'vitepress';
import { h, onMounted, onUnmounted, ref, watch } from 'vue';

/** Shows an example in a frame of its own, so that leaving the page stops its sound and frees all that it made. */
export const LiveExample = {
  props: { name: String },
  setup(props) {
    const { isDark } = useData();
    const frame = ref();
    let sizes;

    function matchColours() {
      frame.value.contentDocument?.documentElement?.classList.toggle('dark', isDark.value);
    }

    function adopt() {
      const { body } = frame.value.contentDocument;
      if (!body) return;
      matchColours();
      sizes?.disconnect();
      sizes = new ResizeObserver(() => {
        frame.value.style.height = `${body.offsetHeight}px`;
      });
      sizes.observe(body);
    }

    // The frame is in the page as served, so it may have loaded before this component runs.
    onMounted(adopt);
    onUnmounted(() => sizes?.disconnect());
    watch(isDark, matchColours);

    return () =>
      h('figure', { class: 'live-example' }, [
        h('figcaption', [
          'Live example',
          h('a', { href: withBase('/examples/song.mp3'), download: 'song.mp3' }, 'Download song.mp3'),
        ]),
        h('iframe', {
          ref: frame,
          title: 'Live example',
          src: withBase(`/examples/${props.name}.html`),
          onLoad: adopt,
        }),
      ]);
  },
};
