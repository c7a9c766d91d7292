var ss=Object.defineProperty;var os=Object.getOwnPropertyDescriptor;var h=(r,s,t,e)=>{for(var o=e>1?void 0:e?os(s,t):s,i=r.length-1,n;i>=0;i--)(n=r[i])&&(o=(e?n(s,t,o):n(o))||o);return e&&o&&ss(s,t,o),o};var Pt=globalThis,Rt=Pt.ShadowRoot&&(Pt.ShadyCSS===void 0||Pt.ShadyCSS.nativeShadow)&&"adoptedStyleSheets"in Document.prototype&&"replace"in CSSStyleSheet.prototype,Jt=Symbol(),ge=new WeakMap,gt=class{constructor(s,t,e){if(this._$cssResult$=!0,e!==Jt)throw Error("CSSResult is not constructable. Use `unsafeCSS` or `css` instead.");this.cssText=s,this.t=t}get styleSheet(){let s=this.o,t=this.t;if(Rt&&s===void 0){let e=t!==void 0&&t.length===1;e&&(s=ge.get(t)),s===void 0&&((this.o=s=new CSSStyleSheet).replaceSync(this.cssText),e&&ge.set(t,s))}return s}toString(){return this.cssText}},fe=r=>new gt(typeof r=="string"?r:r+"",void 0,Jt),O=(r,...s)=>{let t=r.length===1?r[0]:s.reduce((e,o,i)=>e+(n=>{if(n._$cssResult$===!0)return n.cssText;if(typeof n=="number")return n;throw Error("Value passed to 'css' function must be a 'css' function result: "+n+". Use 'unsafeCSS' to pass non-literal values, but take care to ensure page security.")})(o)+r[i+1],r[0]);return new gt(t,r,Jt)},ve=(r,s)=>{if(Rt)r.adoptedStyleSheets=s.map(t=>t instanceof CSSStyleSheet?t:t.styleSheet);else for(let t of s){let e=document.createElement("style"),o=Pt.litNonce;o!==void 0&&e.setAttribute("nonce",o),e.textContent=t.cssText,r.appendChild(e)}},Qt=Rt?r=>r:r=>r instanceof CSSStyleSheet?(s=>{let t="";for(let e of s.cssRules)t+=e.cssText;return fe(t)})(r):r;var{is,defineProperty:rs,getOwnPropertyDescriptor:ns,getOwnPropertyNames:as,getOwnPropertySymbols:ds,getPrototypeOf:ls}=Object,Ot=globalThis,ye=Ot.trustedTypes,cs=ye?ye.emptyScript:"",ps=Ot.reactiveElementPolyfillSupport,ft=(r,s)=>r,vt={toAttribute(r,s){switch(s){case Boolean:r=r?cs:null;break;case Object:case Array:r=r==null?r:JSON.stringify(r)}return r},fromAttribute(r,s){let t=r;switch(s){case Boolean:t=r!==null;break;case Number:t=r===null?null:Number(r);break;case Object:case Array:try{t=JSON.parse(r)}catch{t=null}}return t}},Nt=(r,s)=>!is(r,s),be={attribute:!0,type:String,converter:vt,reflect:!1,useDefault:!1,hasChanged:Nt};Symbol.metadata??=Symbol("metadata"),Ot.litPropertyMetadata??=new WeakMap;var H=class extends HTMLElement{static addInitializer(s){this._$Ei(),(this.l??=[]).push(s)}static get observedAttributes(){return this.finalize(),this._$Eh&&[...this._$Eh.keys()]}static createProperty(s,t=be){if(t.state&&(t.attribute=!1),this._$Ei(),this.prototype.hasOwnProperty(s)&&((t=Object.create(t)).wrapped=!0),this.elementProperties.set(s,t),!t.noAccessor){let e=Symbol(),o=this.getPropertyDescriptor(s,e,t);o!==void 0&&rs(this.prototype,s,o)}}static getPropertyDescriptor(s,t,e){let{get:o,set:i}=ns(this.prototype,s)??{get(){return this[t]},set(n){this[t]=n}};return{get:o,set(n){let d=o?.call(this);i?.call(this,n),this.requestUpdate(s,d,e)},configurable:!0,enumerable:!0}}static getPropertyOptions(s){return this.elementProperties.get(s)??be}static _$Ei(){if(this.hasOwnProperty(ft("elementProperties")))return;let s=ls(this);s.finalize(),s.l!==void 0&&(this.l=[...s.l]),this.elementProperties=new Map(s.elementProperties)}static finalize(){if(this.hasOwnProperty(ft("finalized")))return;if(this.finalized=!0,this._$Ei(),this.hasOwnProperty(ft("properties"))){let t=this.properties,e=[...as(t),...ds(t)];for(let o of e)this.createProperty(o,t[o])}let s=this[Symbol.metadata];if(s!==null){let t=litPropertyMetadata.get(s);if(t!==void 0)for(let[e,o]of t)this.elementProperties.set(e,o)}this._$Eh=new Map;for(let[t,e]of this.elementProperties){let o=this._$Eu(t,e);o!==void 0&&this._$Eh.set(o,t)}this.elementStyles=this.finalizeStyles(this.styles)}static finalizeStyles(s){let t=[];if(Array.isArray(s)){let e=new Set(s.flat(1/0).reverse());for(let o of e)t.unshift(Qt(o))}else s!==void 0&&t.push(Qt(s));return t}static _$Eu(s,t){let e=t.attribute;return e===!1?void 0:typeof e=="string"?e:typeof s=="string"?s.toLowerCase():void 0}constructor(){super(),this._$Ep=void 0,this.isUpdatePending=!1,this.hasUpdated=!1,this._$Em=null,this._$Ev()}_$Ev(){this._$ES=new Promise(s=>this.enableUpdating=s),this._$AL=new Map,this._$E_(),this.requestUpdate(),this.constructor.l?.forEach(s=>s(this))}addController(s){(this._$EO??=new Set).add(s),this.renderRoot!==void 0&&this.isConnected&&s.hostConnected?.()}removeController(s){this._$EO?.delete(s)}_$E_(){let s=new Map,t=this.constructor.elementProperties;for(let e of t.keys())this.hasOwnProperty(e)&&(s.set(e,this[e]),delete this[e]);s.size>0&&(this._$Ep=s)}createRenderRoot(){let s=this.shadowRoot??this.attachShadow(this.constructor.shadowRootOptions);return ve(s,this.constructor.elementStyles),s}connectedCallback(){this.renderRoot??=this.createRenderRoot(),this.enableUpdating(!0),this._$EO?.forEach(s=>s.hostConnected?.())}enableUpdating(s){}disconnectedCallback(){this._$EO?.forEach(s=>s.hostDisconnected?.())}attributeChangedCallback(s,t,e){this._$AK(s,e)}_$ET(s,t){let e=this.constructor.elementProperties.get(s),o=this.constructor._$Eu(s,e);if(o!==void 0&&e.reflect===!0){let i=(e.converter?.toAttribute!==void 0?e.converter:vt).toAttribute(t,e.type);this._$Em=s,i==null?this.removeAttribute(o):this.setAttribute(o,i),this._$Em=null}}_$AK(s,t){let e=this.constructor,o=e._$Eh.get(s);if(o!==void 0&&this._$Em!==o){let i=e.getPropertyOptions(o),n=typeof i.converter=="function"?{fromAttribute:i.converter}:i.converter?.fromAttribute!==void 0?i.converter:vt;this._$Em=o;let d=n.fromAttribute(t,i.type);this[o]=d??this._$Ej?.get(o)??d,this._$Em=null}}requestUpdate(s,t,e,o=!1,i){if(s!==void 0){let n=this.constructor;if(o===!1&&(i=this[s]),e??=n.getPropertyOptions(s),!((e.hasChanged??Nt)(i,t)||e.useDefault&&e.reflect&&i===this._$Ej?.get(s)&&!this.hasAttribute(n._$Eu(s,e))))return;this.C(s,t,e)}this.isUpdatePending===!1&&(this._$ES=this._$EP())}C(s,t,{useDefault:e,reflect:o,wrapped:i},n){e&&!(this._$Ej??=new Map).has(s)&&(this._$Ej.set(s,n??t??this[s]),i!==!0||n!==void 0)||(this._$AL.has(s)||(this.hasUpdated||e||(t=void 0),this._$AL.set(s,t)),o===!0&&this._$Em!==s&&(this._$Eq??=new Set).add(s))}async _$EP(){this.isUpdatePending=!0;try{await this._$ES}catch(t){Promise.reject(t)}let s=this.scheduleUpdate();return s!=null&&await s,!this.isUpdatePending}scheduleUpdate(){return this.performUpdate()}performUpdate(){if(!this.isUpdatePending)return;if(!this.hasUpdated){if(this.renderRoot??=this.createRenderRoot(),this._$Ep){for(let[o,i]of this._$Ep)this[o]=i;this._$Ep=void 0}let e=this.constructor.elementProperties;if(e.size>0)for(let[o,i]of e){let{wrapped:n}=i,d=this[o];n!==!0||this._$AL.has(o)||d===void 0||this.C(o,void 0,i,d)}}let s=!1,t=this._$AL;try{s=this.shouldUpdate(t),s?(this.willUpdate(t),this._$EO?.forEach(e=>e.hostUpdate?.()),this.update(t)):this._$EM()}catch(e){throw s=!1,this._$EM(),e}s&&this._$AE(t)}willUpdate(s){}_$AE(s){this._$EO?.forEach(t=>t.hostUpdated?.()),this.hasUpdated||(this.hasUpdated=!0,this.firstUpdated(s)),this.updated(s)}_$EM(){this._$AL=new Map,this.isUpdatePending=!1}get updateComplete(){return this.getUpdateComplete()}getUpdateComplete(){return this._$ES}shouldUpdate(s){return!0}update(s){this._$Eq&&=this._$Eq.forEach(t=>this._$ET(t,this[t])),this._$EM()}updated(s){}firstUpdated(s){}};H.elementStyles=[],H.shadowRootOptions={mode:"open"},H[ft("elementProperties")]=new Map,H[ft("finalized")]=new Map,ps?.({ReactiveElement:H}),(Ot.reactiveElementVersions??=[]).push("2.1.2");var ee=globalThis,$e=r=>r,Lt=ee.trustedTypes,_e=Lt?Lt.createPolicy("lit-html",{createHTML:r=>r}):void 0,se="$lit$",U=`lit$${Math.random().toFixed(9).slice(2)}$`,oe="?"+U,hs=`<${oe}>`,Z=document,bt=()=>Z.createComment(""),$t=r=>r===null||typeof r!="object"&&typeof r!="function",ie=Array.isArray,Ee=r=>ie(r)||typeof r?.[Symbol.iterator]=="function",te=`[ 	
\f\r]`,yt=/<(?:(!--|\/[^a-zA-Z])|(\/?[a-zA-Z][^>\s]*)|(\/?$))/g,we=/-->/g,xe=/>/g,Y=RegExp(`>|${te}(?:([^\\s"'>=/]+)(${te}*=${te}*(?:[^ 	
\f\r"'\`<>=]|("|')|))|$)`,"g"),ke=/'/g,Ae=/"/g,Ce=/^(?:script|style|textarea|title)$/i,re=r=>(s,...t)=>({_$litType$:r,strings:s,values:t}),l=re(1),Te=re(2),Pe=re(3),R=Symbol.for("lit-noChange"),p=Symbol.for("lit-nothing"),Se=new WeakMap,X=Z.createTreeWalker(Z,129);function Re(r,s){if(!ie(r)||!r.hasOwnProperty("raw"))throw Error("invalid template strings array");return _e!==void 0?_e.createHTML(s):s}var Oe=(r,s)=>{let t=r.length-1,e=[],o,i=s===2?"<svg>":s===3?"<math>":"",n=yt;for(let d=0;d<t;d++){let a=r[d],c,u,m=-1,f=0;for(;f<a.length&&(n.lastIndex=f,u=n.exec(a),u!==null);)f=n.lastIndex,n===yt?u[1]==="!--"?n=we:u[1]!==void 0?n=xe:u[2]!==void 0?(Ce.test(u[2])&&(o=RegExp("</"+u[2],"g")),n=Y):u[3]!==void 0&&(n=Y):n===Y?u[0]===">"?(n=o??yt,m=-1):u[1]===void 0?m=-2:(m=n.lastIndex-u[2].length,c=u[1],n=u[3]===void 0?Y:u[3]==='"'?Ae:ke):n===Ae||n===ke?n=Y:n===we||n===xe?n=yt:(n=Y,o=void 0);let w=n===Y&&r[d+1].startsWith("/>")?" ":"";i+=n===yt?a+hs:m>=0?(e.push(c),a.slice(0,m)+se+a.slice(m)+U+w):a+U+(m===-2?d:w)}return[Re(r,i+(r[t]||"<?>")+(s===2?"</svg>":s===3?"</math>":"")),e]},_t=class r{constructor({strings:s,_$litType$:t},e){let o;this.parts=[];let i=0,n=0,d=s.length-1,a=this.parts,[c,u]=Oe(s,t);if(this.el=r.createElement(c,e),X.currentNode=this.el.content,t===2||t===3){let m=this.el.content.firstChild;m.replaceWith(...m.childNodes)}for(;(o=X.nextNode())!==null&&a.length<d;){if(o.nodeType===1){if(o.hasAttributes())for(let m of o.getAttributeNames())if(m.endsWith(se)){let f=u[n++],w=o.getAttribute(m).split(U),N=/([.?@])?(.*)/.exec(f);a.push({type:1,index:i,name:N[2],strings:w,ctor:N[1]==="."?Ht:N[1]==="?"?Ut:N[1]==="@"?qt:Q}),o.removeAttribute(m)}else m.startsWith(U)&&(a.push({type:6,index:i}),o.removeAttribute(m));if(Ce.test(o.tagName)){let m=o.textContent.split(U),f=m.length-1;if(f>0){o.textContent=Lt?Lt.emptyScript:"";for(let w=0;w<f;w++)o.append(m[w],bt()),X.nextNode(),a.push({type:2,index:++i});o.append(m[f],bt())}}}else if(o.nodeType===8)if(o.data===oe)a.push({type:2,index:i});else{let m=-1;for(;(m=o.data.indexOf(U,m+1))!==-1;)a.push({type:7,index:i}),m+=U.length-1}i++}}static createElement(s,t){let e=Z.createElement("template");return e.innerHTML=s,e}};function J(r,s,t=r,e){if(s===R)return s;let o=e!==void 0?t._$Co?.[e]:t._$Cl,i=$t(s)?void 0:s._$litDirective$;return o?.constructor!==i&&(o?._$AO?.(!1),i===void 0?o=void 0:(o=new i(r),o._$AT(r,t,e)),e!==void 0?(t._$Co??=[])[e]=o:t._$Cl=o),o!==void 0&&(s=J(r,o._$AS(r,s.values),o,e)),s}var Mt=class{constructor(s,t){this._$AV=[],this._$AN=void 0,this._$AD=s,this._$AM=t}get parentNode(){return this._$AM.parentNode}get _$AU(){return this._$AM._$AU}u(s){let{el:{content:t},parts:e}=this._$AD,o=(s?.creationScope??Z).importNode(t,!0);X.currentNode=o;let i=X.nextNode(),n=0,d=0,a=e[0];for(;a!==void 0;){if(n===a.index){let c;a.type===2?c=new dt(i,i.nextSibling,this,s):a.type===1?c=new a.ctor(i,a.name,a.strings,this,s):a.type===6&&(c=new Dt(i,this,s)),this._$AV.push(c),a=e[++d]}n!==a?.index&&(i=X.nextNode(),n++)}return X.currentNode=Z,o}p(s){let t=0;for(let e of this._$AV)e!==void 0&&(e.strings!==void 0?(e._$AI(s,e,t),t+=e.strings.length-2):e._$AI(s[t])),t++}},dt=class r{get _$AU(){return this._$AM?._$AU??this._$Cv}constructor(s,t,e,o){this.type=2,this._$AH=p,this._$AN=void 0,this._$AA=s,this._$AB=t,this._$AM=e,this.options=o,this._$Cv=o?.isConnected??!0}get parentNode(){let s=this._$AA.parentNode,t=this._$AM;return t!==void 0&&s?.nodeType===11&&(s=t.parentNode),s}get startNode(){return this._$AA}get endNode(){return this._$AB}_$AI(s,t=this){s=J(this,s,t),$t(s)?s===p||s==null||s===""?(this._$AH!==p&&this._$AR(),this._$AH=p):s!==this._$AH&&s!==R&&this._(s):s._$litType$!==void 0?this.$(s):s.nodeType!==void 0?this.T(s):Ee(s)?this.k(s):this._(s)}O(s){return this._$AA.parentNode.insertBefore(s,this._$AB)}T(s){this._$AH!==s&&(this._$AR(),this._$AH=this.O(s))}_(s){this._$AH!==p&&$t(this._$AH)?this._$AA.nextSibling.data=s:this.T(Z.createTextNode(s)),this._$AH=s}$(s){let{values:t,_$litType$:e}=s,o=typeof e=="number"?this._$AC(s):(e.el===void 0&&(e.el=_t.createElement(Re(e.h,e.h[0]),this.options)),e);if(this._$AH?._$AD===o)this._$AH.p(t);else{let i=new Mt(o,this),n=i.u(this.options);i.p(t),this.T(n),this._$AH=i}}_$AC(s){let t=Se.get(s.strings);return t===void 0&&Se.set(s.strings,t=new _t(s)),t}k(s){ie(this._$AH)||(this._$AH=[],this._$AR());let t=this._$AH,e,o=0;for(let i of s)o===t.length?t.push(e=new r(this.O(bt()),this.O(bt()),this,this.options)):e=t[o],e._$AI(i),o++;o<t.length&&(this._$AR(e&&e._$AB.nextSibling,o),t.length=o)}_$AR(s=this._$AA.nextSibling,t){for(this._$AP?.(!1,!0,t);s!==this._$AB;){let e=$e(s).nextSibling;$e(s).remove(),s=e}}setConnected(s){this._$AM===void 0&&(this._$Cv=s,this._$AP?.(s))}},Q=class{get tagName(){return this.element.tagName}get _$AU(){return this._$AM._$AU}constructor(s,t,e,o,i){this.type=1,this._$AH=p,this._$AN=void 0,this.element=s,this.name=t,this._$AM=o,this.options=i,e.length>2||e[0]!==""||e[1]!==""?(this._$AH=Array(e.length-1).fill(new String),this.strings=e):this._$AH=p}_$AI(s,t=this,e,o){let i=this.strings,n=!1;if(i===void 0)s=J(this,s,t,0),n=!$t(s)||s!==this._$AH&&s!==R,n&&(this._$AH=s);else{let d=s,a,c;for(s=i[0],a=0;a<i.length-1;a++)c=J(this,d[e+a],t,a),c===R&&(c=this._$AH[a]),n||=!$t(c)||c!==this._$AH[a],c===p?s=p:s!==p&&(s+=(c??"")+i[a+1]),this._$AH[a]=c}n&&!o&&this.j(s)}j(s){s===p?this.element.removeAttribute(this.name):this.element.setAttribute(this.name,s??"")}},Ht=class extends Q{constructor(){super(...arguments),this.type=3}j(s){this.element[this.name]=s===p?void 0:s}},Ut=class extends Q{constructor(){super(...arguments),this.type=4}j(s){this.element.toggleAttribute(this.name,!!s&&s!==p)}},qt=class extends Q{constructor(s,t,e,o,i){super(s,t,e,o,i),this.type=5}_$AI(s,t=this){if((s=J(this,s,t,0)??p)===R)return;let e=this._$AH,o=s===p&&e!==p||s.capture!==e.capture||s.once!==e.once||s.passive!==e.passive,i=s!==p&&(e===p||o);o&&this.element.removeEventListener(this.name,this,e),i&&this.element.addEventListener(this.name,this,s),this._$AH=s}handleEvent(s){typeof this._$AH=="function"?this._$AH.call(this.options?.host??this.element,s):this._$AH.handleEvent(s)}},Dt=class{constructor(s,t,e){this.element=s,this.type=6,this._$AN=void 0,this._$AM=t,this.options=e}get _$AU(){return this._$AM._$AU}_$AI(s){J(this,s)}},Ne={M:se,P:U,A:oe,C:1,L:Oe,R:Mt,D:Ee,V:J,I:dt,H:Q,N:Ut,U:qt,B:Ht,F:Dt},ms=ee.litHtmlPolyfillSupport;ms?.(_t,dt),(ee.litHtmlVersions??=[]).push("3.3.3");var Le=(r,s,t)=>{let e=t?.renderBefore??s,o=e._$litPart$;if(o===void 0){let i=t?.renderBefore??null;e._$litPart$=o=new dt(s.insertBefore(bt(),i),i,void 0,t??{})}return o._$AI(r),o};var ne=globalThis,L=class extends H{constructor(){super(...arguments),this.renderOptions={host:this},this._$Do=void 0}createRenderRoot(){let s=super.createRenderRoot();return this.renderOptions.renderBefore??=s.firstChild,s}update(s){let t=this.render();this.hasUpdated||(this.renderOptions.isConnected=this.isConnected),super.update(s),this._$Do=Le(t,this.renderRoot,this.renderOptions)}connectedCallback(){super.connectedCallback(),this._$Do?.setConnected(!0)}disconnectedCallback(){super.disconnectedCallback(),this._$Do?.setConnected(!1)}render(){return R}};L._$litElement$=!0,L.finalized=!0,ne.litElementHydrateSupport?.({LitElement:L});var us=ne.litElementPolyfillSupport;us?.({LitElement:L});(ne.litElementVersions??=[]).push("4.2.2");var $=r=>(s,t)=>{t!==void 0?t.addInitializer(()=>{customElements.define(r,s)}):customElements.define(r,s)};var gs={attribute:!0,type:String,converter:vt,reflect:!1,hasChanged:Nt},fs=(r=gs,s,t)=>{let{kind:e,metadata:o}=t,i=globalThis.litPropertyMetadata.get(o);if(i===void 0&&globalThis.litPropertyMetadata.set(o,i=new Map),e==="setter"&&((r=Object.create(r)).wrapped=!0),i.set(t.name,r),e==="accessor"){let{name:n}=t;return{set(d){let a=s.get.call(this);s.set.call(this,d),this.requestUpdate(n,a,r,!0,d)},init(d){return d!==void 0&&this.C(n,void 0,r,d),d}}}if(e==="setter"){let{name:n}=t;return function(d){let a=this[n];s.call(this,d),this.requestUpdate(n,a,r,!0,d)}}throw Error("Unsupported decorator location: "+e)};function _(r){return(s,t)=>typeof t=="object"?fs(r,s,t):((e,o,i)=>{let n=o.hasOwnProperty(i);return o.constructor.createProperty(i,e),n?Object.getOwnPropertyDescriptor(o,i):void 0})(r,s,t)}function g(r){return _({...r,state:!0,attribute:!1})}var tt=(r,s,t)=>(t.configurable=!0,t.enumerable=!0,Reflect.decorate&&typeof s!="object"&&Object.defineProperty(r,s,t),t);function wt(r,s){return(t,e,o)=>{let i=n=>n.renderRoot?.querySelector(r)??null;if(s){let{get:n,set:d}=typeof e=="object"?t:o??(()=>{let a=Symbol();return{get(){return this[a]},set(c){this[a]=c}}})();return tt(t,e,{get(){let a=n.call(this);return a===void 0&&(a=i(this),(a!==null||this.hasUpdated)&&d.call(this,a)),a}})}return tt(t,e,{get(){return i(this)}})}}var q={ATTRIBUTE:1,CHILD:2,PROPERTY:3,BOOLEAN_ATTRIBUTE:4,EVENT:5,ELEMENT:6},lt=r=>(...s)=>({_$litDirective$:r,values:s}),G=class{constructor(s){}get _$AU(){return this._$AM._$AU}_$AT(s,t,e){this._$Ct=s,this._$AM=t,this._$Ci=e}_$AS(s,t){return this.update(s,t)}update(s,t){return this.render(...t)}};var{I:Io}=Ne;var Me=r=>r.strings===void 0;var vs={},Bt=(r,s=vs)=>r._$AH=s;var He=lt(class extends G{constructor(){super(...arguments),this.key=p}render(r,s){return this.key=r,s}update(r,[s,t]){return s!==this.key&&(Bt(r),this.key=s),t}});var qe=Symbol.for(""),ys=r=>{if(r?.r===qe)return r?._$litStatic$};var D=(r,...s)=>({_$litStatic$:s.reduce((t,e,o)=>t+(i=>{if(i._$litStatic$!==void 0)return i._$litStatic$;throw Error(`Value passed to 'literal' function must be a 'literal' result: ${i}. Use 'unsafeStatic' to pass non-literal values, but
            take care to ensure page security.`)})(e)+r[o+1],r[0]),r:qe}),Ue=new Map,ae=r=>(s,...t)=>{let e=t.length,o,i,n=[],d=[],a,c=0,u=!1;for(;c<e;){for(a=s[c];c<e&&(i=t[c],(o=ys(i))!==void 0);)a+=o+s[++c],u=!0;c!==e&&d.push(i),n.push(a),c++}if(c===e&&n.push(s[e]),u){let m=n.join("$$lit$$");(s=Ue.get(m))===void 0&&(n.raw=n,Ue.set(m,s=n)),t=d}return r(s,...t)},De=ae(l),Zo=ae(Te),Jo=ae(Pe);function Be(r,s){return r?.language===s.language&&r.connected===s.connected&&r.locale===s.locale&&r.themes.darkMode===s.themes.darkMode}function xt(r){return r?.message??String(r)}function jt(r,s){let t=s==="zh-Hans"?1:0;return(e,o={})=>(r[e]?.[t]??e).replace(/{(\w+)}/g,(i,n)=>String(o[n]??""))}var It=class{constructor(s,t){this.hass=s;this.formats=new Map;this.zone=t??s.config.time_zone}time(s,t=!1){let e={12:"h12",24:"h23"}[this.hass.locale.time_format],o=t?"2-digit":void 0;return this.format(s,{hour:"numeric",minute:"2-digit",second:o,hourCycle:e})}longDay(s){return this.format(s,{weekday:"long",day:"numeric",month:"long"})}date(s){return this.stamp(s).slice(0,10)}stamp(s){return this.format(s,{dateStyle:"short",timeStyle:"medium"},"sv-SE")}shortDay(s){let t={weekday:"short",day:"numeric",month:"short",timeZone:"UTC"};return this.format(s,t)}format(s,t,e=this.hass.language){let o=JSON.stringify(t),i=this.formats.get(o)??new Intl.DateTimeFormat(e,{timeZone:this.zone,...t});return this.formats.set(o,i),i.format(new Date(s))}};var Ft=lt(class extends G{constructor(r){if(super(r),r.type!==q.PROPERTY&&r.type!==q.ATTRIBUTE&&r.type!==q.BOOLEAN_ATTRIBUTE)throw Error("The `live` directive is not allowed on child or event bindings");if(!Me(r))throw Error("`live` bindings can only contain a single expression")}render(r){return r}update(r,[s]){if(s===R||s===p)return s;let t=r.element,e=r.name;if(r.type===q.PROPERTY){if(s===t[e])return R}else if(r.type===q.BOOLEAN_ATTRIBUTE){if(!!s===t.hasAttribute(e))return R}else if(r.type===q.ATTRIBUTE&&t.getAttribute(e)===s+"")return R;return Bt(r),s}});var bs=/^[\s'#=+\-@＝＋－＠]|^[\d.,/:%eE+\-' ]*\d[\d.,/:%eE+\-' ]*$/,$s=/^(\d{4}-\d\d-\d\d([ T][\d:+-]+)?|\d\d:\d\d|[1-9]\d{0,9}|\w\w(:\w\w){3,})$/;function _s(r){return typeof r=="boolean"?r?"yes":"no":typeof r!="string"?String(r??""):`"${(bs.test(r)&&!$s.test(r)?`'${r}`:r).replaceAll('"','""')}"`}function ct(r){return r.replace(/(..)(?!$)/g,"$1:")}function T(r,s,t){let e=[s,...t].map(i=>`${i.map(_s).join(",")}\r
`),o=URL.createObjectURL(new Blob(["\uFEFF",...e],{type:"text/csv"}));Object.assign(document.createElement("a"),{href:o,download:`${r}.csv`}).click(),setTimeout(()=>URL.revokeObjectURL(o),1e4)}var ws={present:"mdi:check-bold",in:"mdi:check-bold",late:"mdi:clock-outline",absent:"mdi:close-thick",expected:"mdi:minus",excused:"mdi:note-text-outline",visitor:"mdi:account-arrow-right",out:"mdi:logout",unknown:"mdi:help"};function Ie(r){return l`<ha-icon icon=${ws[r]??"mdi:help"} aria-hidden="true"></ha-icon>`}var Gt=O`
  .present, .in { --mark: #1b7f47; --on-mark: #fff; }
  .late { --mark: #ffc233; --on-mark: #2b1d00; }
  .absent, .unknown { --mark: #c62f2f; --on-mark: #fff; }
  .excused { --mark: #5f6b7a; --on-mark: #fff; }
  .visitor, .out { --mark: #1f66c1; --on-mark: #fff; }
  .expected { --mark: transparent; --on-mark: var(--primary-text-color); }
`;var zt=O`
  :host { display: block; color: var(--primary-text-color); }
  *, *::before { box-sizing: border-box; }
  :focus-visible { outline: 2px solid var(--primary-color); outline-offset: 2px; }
  h2 { margin: 0; font-size: 20px; font-weight: 500; overflow-wrap: anywhere; }
  h3 { margin: 0; font-size: 16px; font-weight: 500; }
  p { margin: 0; line-height: 1.5; }
  ha-icon { --mdc-icon-size: 18px; display: inline-flex; flex: none; }
  .quiet, th, legend, .field span { color: var(--secondary-text-color); }
  .stack { display: grid; gap: 16px; grid-template-columns: minmax(0, 1fr); align-content: start; }
  .bar { display: flex; flex-wrap: wrap; align-items: end; gap: 8px; }
  .bar.centred { align-items: center; }
  .gap { flex: 1; }
  .pair { display: grid; gap: 12px; grid-template-columns: repeat(auto-fit, minmax(140px, 1fr)); }
  .cards { display: grid; gap: 16px; grid-template-columns: repeat(auto-fill, minmax(290px, 1fr)); }
  .sheet {
    background: var(--card-background-color); border: 1px solid var(--divider-color);
    border-radius: var(--ha-card-border-radius, 12px); overflow-x: auto;
  }
  .padded { padding: 16px; }
  .empty { display: grid; justify-items: center; gap: 12px; padding: 56px 24px; text-align: center; }
  .empty > ha-icon { --mdc-icon-size: 56px; color: var(--primary-color); }
  .empty p { max-width: 46ch; color: var(--secondary-text-color); }
  .empty .bar { justify-content: center; }
  .alert, .notice {
    padding: 10px 14px; border-radius: 8px; overflow-wrap: anywhere;
    border-inline-start: 4px solid var(--tone);
    background: color-mix(in srgb, var(--tone) 14%, var(--card-background-color));
  }
  .alert { --tone: var(--error-color); }
  .notice { --tone: var(--warning-color); }

  button, input, select {
    min-height: 40px; padding: 0 12px; font: inherit; color: inherit;
    border: 1px solid color-mix(in srgb, var(--secondary-text-color) 55%, transparent);
    border-radius: 8px; background: var(--card-background-color);
  }
  button {
    display: inline-flex; align-items: center; gap: 6px; padding: 0 16px;
    border-radius: 20px; font-weight: 500; cursor: pointer;
  }
  button:hover { background: color-mix(in srgb, var(--primary-color) 12%, var(--card-background-color)); }
  button:disabled { opacity: .5; cursor: default; }
  button.main {
    border-color: transparent; color: #fff;
    background: color-mix(in srgb, var(--primary-color) 80%, #000);
  }
  button.danger { color: var(--error-color); border-color: currentColor; }
  button.link {
    min-height: 28px; padding: 0; border: none; border-radius: 2px; background: none;
    color: color-mix(in srgb, var(--primary-color) 75%, var(--primary-text-color));
    text-align: start; overflow-wrap: anywhere;
  }
  button.link:hover { text-decoration: underline; }
  input[type="file"] { padding: 8px; }
  .field { display: grid; gap: 4px; min-width: 0; }
  .field span, legend, th { font-size: 13px; font-weight: 500; }
  .field input, .field select { width: 100%; min-width: 0; }
  fieldset { display: flex; flex-wrap: wrap; gap: 0 16px; margin: 0; padding: 0; border: none; }
  legend { padding: 0; }
  .tick { display: inline-flex; align-items: center; gap: 6px; min-height: 36px; cursor: pointer; }
  .tick input { width: 18px; min-height: 18px; margin: 0; accent-color: var(--primary-color); }
  progress { width: 100%; accent-color: var(--primary-color); }

  table { width: 100%; border-collapse: collapse; font-variant-numeric: tabular-nums; }
  th, td { padding: 8px 16px; text-align: start; }
  th { padding-block: 12px; white-space: nowrap; }
  td { height: 45px; border-top: 1px solid var(--divider-color); overflow-wrap: break-word; }
  .chip, .badge {
    display: inline-flex; align-items: center; gap: 4px; margin: 2px 4px 2px 0; padding: 2px 10px;
    border-radius: 12px; font-size: 13px; background: var(--secondary-background-color);
  }
  .badge { background: var(--mark); color: var(--on-mark); font-weight: 500; white-space: nowrap; }
  .badge.expected { outline: 1px dashed var(--secondary-text-color); outline-offset: -1px; }
  .badge ha-icon { --mdc-icon-size: 14px; }

  dialog {
    width: min(620px, 100vw - 16px); max-width: none; max-height: calc(100dvh - 32px); padding: 0;
    border: none; border-radius: 20px; background: var(--card-background-color); color: inherit;
  }
  dialog::backdrop { background: #0008; }
  dialog form { display: flex; flex-direction: column; gap: 16px; max-height: inherit; padding: 24px; }
  dialog .content {
    display: grid; grid-template-columns: minmax(0, 1fr); gap: 16px;
    margin: -4px; padding: 4px; overflow-y: auto;
  }
  dialog footer { display: flex; flex-wrap: wrap; gap: 8px; }

  @media (max-width: 640px) {
    thead { display: none; }
    table, tbody { display: block; }
    tr { display: flex; flex-wrap: wrap; align-items: center; gap: 2px 16px; padding: 10px 16px; }
    tr + tr { border-top: 1px solid var(--divider-color); }
    td { height: auto; min-width: 0; padding: 0; border: none; }
    td:first-child { flex-basis: 100%; font-weight: 500; }
    td[data-empty] { display: none; }
    td:not(:first-child, [data-title=""])::before {
      content: attr(data-title); margin-inline-end: 6px; font-size: 12px;
      color: var(--secondary-text-color);
    }
    .bar > .field { flex: 1 1 130px; }
    dialog form { padding: 16px; }
  }
`;var xs=250,x=class extends L{constructor(){super(...arguments);this.error="";this.isBusy=!1;this.loads=0;this.listener=t=>this.onEvent(t)}t(t,e){return this.site.t(t,e)}connectedCallback(){super.connectedCallback(),this.site.listeners.add(this.listener)}disconnectedCallback(){super.disconnectedCallback(),this.site.listeners.delete(this.listener),window.clearTimeout(this.timer)}willUpdate(t){let e=t.has("site")?t.get("site")?.bridge.online:!0;this.site.bridge.online&&!e&&this.reload()}async load(){}async reload(){let t=++this.loads;try{let e=await this.load();t===this.loads&&e?.()}catch(e){this.error=xt(e)}}reloadSoon(){this.timer??=window.setTimeout(()=>{this.timer=void 0,this.reload()},xs)}onEvent(t){this.follows?.test(t.type)&&this.reloadSoon()}async attempt(t){[this.error,this.isBusy]=["",!0];try{return await t(),!0}catch(e){let o=e.code,i=this.site.word("error",o);return this.error=o&&i!==o?i:xt(e),!1}finally{this.isBusy=!1}}alert(){return this.error?l`<p class="alert" role="alert">${this.error}</p>`:p}};x.styles=[Gt,zt],h([_({attribute:!1})],x.prototype,"site",2),h([g()],x.prototype,"error",2),h([g()],x.prototype,"isBusy",2);var Vt=r=>r??p;var je=r=>r.target.value;function v(r,s,t,e={}){let{type:o="text",required:i=!1,hint:n,onChange:d,suggestions:a}=e;return l`<label class="field">
    <span>${r}</span>
    <input name=${s} type=${o} .value=${String(t??"")} ?required=${i}
      autocomplete="off" min=${Vt(o==="number"?0:void 0)}
      list=${Vt(a&&`${s}-list`)} placeholder=${Vt(n)}
      @input=${c=>d?.(je(c))}>
  </label>
  ${a?l`<datalist id="${s}-list">${a.map(c=>l`<option value=${c}>`)}</datalist>`:p}`}function k(r,s,t,e,o){return l`<label class="field">
    <span>${r}</span>
    <select name=${s} aria-label=${r} @change=${i=>o?.(je(i))}>
      ${e.map(([i,n])=>l`<option value=${i} .selected=${i===t}>${n}</option>`)}
    </select>
  </label>`}function B(r,s,t,e="on",o="checkbox"){return l`<label class="tick">
    <input type=${o} name=${s} value=${e} .checked=${t}><span>${r}</span>
  </label>`}function z(r,s,t,e,o="checkbox"){return l`<fieldset>
    <legend>${r}</legend>
    ${t.map(([i,n])=>B(n,s,e.includes(i),i,o))}
  </fieldset>`}function y(r,s,t,e=""){return l`<button type="button" class=${e} @click=${t}>
    ${s?l`<ha-icon icon="mdi:${s}" aria-hidden="true"></ha-icon>`:p}${r}
  </button>`}function P(r,s){return l`<button type="button" class="link" @click=${s}>${r}</button>`}function C(r,s){return l`<div class="sheet"><table>
    <thead><tr>${r.map(t=>l`<th scope="col">${t}</th>`)}</tr></thead>
    <tbody>
      ${s.map(t=>l`<tr>${t.map((e,o)=>l`<td data-title=${r[o]??""} ?data-empty=${!e&&e!==0}>${e}</td>`)}</tr>`)}
    </tbody>
  </table></div>`}function S(r,s,t,e=p){return l`<section class="sheet empty">
    <ha-icon icon="mdi:${r}" aria-hidden="true"></ha-icon>
    <h2>${s}</h2>
    <p>${t}</p>
    <div class="bar">${e}</div>
  </section>`}function de(r,s){return l`<span class="badge ${s}">${Ie(s)}${r.word("status",s)}</span>`}function Wt(r){return r.length?r.map(s=>l`<span class="chip">${s}</span>`):""}var ks=["normal","open","lockdown"],As=["forced","held_open","tampered"],Fe=300,kt=class extends x{constructor(){super(...arguments);this.inside=[];this.follows=/^(access_granted|visit_|attendance_|lesson_ended|passback)/}async load(){let t=await this.site.all("attendance/inside","people",{},"person");return()=>{this.inside=t.sort((e,o)=>`${e.place} ${e.name}`.localeCompare(`${o.place} ${o.name}`))}}render(){let{doors:t,door_states:e}=this.site.bridge,o=n=>e[n.id]?.mode==="lockdown",i=t.every(o)?y(this.t("endLockdown"),"shield-off-outline",()=>this.setMode(t,"normal")):y(this.t("lockAllDown"),"shield-lock-outline",()=>this.setMode(t,"lockdown"),"danger");return l`<div class="stack">
      ${this.alert()}
      ${t.length?l`<div class="bar centred"><h2>${this.t("doors")}</h2><span class="gap"></span>${i}</div>
            <div class="cards">${t.map(n=>this.card(n,e[n.id]))}</div>`:S("door",this.t("noDoors"),this.t("noDoorsAdvice"))}
      ${this.rollCall()}
    </div>`}card(t,e){if(!e)return p;let o=d=>()=>this.attempt(()=>this.site.call(d,{door:t.id})),i=e.open===null?"":` · ${this.t(e.open?"isOpen":"isShut")}`,n=()=>this.attempt(()=>this.site.call("clock/accept"));return l`<section class="sheet padded stack" aria-label=${t.name}>
      <div class="bar centred">
        <ha-icon icon=${e.locked?"mdi:lock-outline":"mdi:lock-open-variant-outline"}></ha-icon>
        <h3>${t.name}</h3><span class="gap"></span>
        <span role="status">${this.t(e.locked?"locked":"unlocked")}${i}</span>
      </div>
      ${As.map(d=>e[d]?l`<p class="alert">${this.t(`event_door_${d}`)}</p>`:p)}
      ${e.message?l`<p class="notice">${e.message}</p>`:p}
      ${e.problem==="clock"?y(this.t("clockIsRight"),"clock-check-outline",n):p}
      <fieldset>
        <legend>${this.t("mode")}</legend>
        ${ks.map(d=>l`<label class="tick">
            <input type="radio" name=${t.id} .checked=${Ft(e.mode===d)}
              @change=${()=>this.setMode([t],d)}>${this.site.word("mode",d)}
          </label>`)}
      </fieldset>
      <div class="bar">
        ${y(this.t("unlock"),"",o("door/unlock"),"main")} ${y(this.t("lock"),"",o("door/lock"))}
      </div>
    </section>`}setMode(t,e){let o=i=>this.site.call("door/mode",{door:i.id,mode:e});this.attempt(async()=>{if((await Promise.all(t.map(o))).some(n=>!n.saved))throw new Error(this.t("notSaved"))})}rollCall(){let t=[this.t("name"),this.t("place"),this.t("since")],e=this.inside.map(o=>[o.name,this.site.nameOf(o.kind==="door"?"doors":"rooms",o.place),this.site.clock.stamp(String(o.since))]);return l`<div class="bar centred">
        <h2>${this.t("insideNow",{count:e.length})}</h2><span class="gap"></span>
        ${e.length?y(this.t("download"),"download",()=>T("inside",t,e)):p}
      </div>
      ${e.length?C(t,e.slice(0,Fe)):l`<p class="quiet">${this.t("insideAdvice")}</p>`}
      ${e.length>Fe?l`<p class="quiet">${this.t("downloadForAll")}</p>`:p}`}};h([g()],kt.prototype,"inside",2),kt=h([$("tapgate-doors")],kt);var E=class extends x{constructor(){super(...arguments);this.isConfirming=!1}action(){return this.t("save")}async submit(t){return!0}removal(){}firstUpdated(){this.dialog.showModal()}render(){let[t,e]=[this.action(),this.removal()];return l`<dialog aria-labelledby="heading" @close=${()=>this.dispatchEvent(new Event("closed"))}>
      <form @submit=${this.onSubmit}>
        <h2 id="heading">${this.heading()}</h2>
        <div class="content">${this.content()}</div>
        ${this.alert()}
        ${this.isConfirming?l`<p class="alert" role="alert">${e?.warning}</p>`:p}
        <footer>
          ${e?l`<button type="button" class="danger" @click=${()=>this.onRemove(e.remove)}>
                  ${this.t(this.isConfirming?"removeForGood":"remove")}
                </button>`:p}
          <span class="gap"></span>
          <button type="button" @click=${()=>this.dialog.close()}>
            ${this.t(t?"cancel":"close")}
          </button>
          ${t?l`<button class="main" ?disabled=${this.isBusy}>${t}</button>`:p}
        </footer>
      </form>
    </dialog>`}onSubmit(t){t.preventDefault(),this.attempt(async()=>{await this.submit(new FormData(this.form))&&this.dialog.close()})}async onRemove(t){this.isConfirming?await this.attempt(t)&&this.dialog.close():this.isConfirming=!0}};h([wt("dialog")],E.prototype,"dialog",2),h([wt("form")],E.prototype,"form",2),h([g()],E.prototype,"isConfirming",2);function b(r,s){return String(r.get(s)??"").trim()}function pt(r,s){return r.getAll(s).map(String)}var Ge="important",Ss=" !"+Ge,Kt=lt(class extends G{constructor(r){if(super(r),r.type!==q.ATTRIBUTE||r.name!=="style"||r.strings?.length>2)throw Error("The `styleMap` directive must be used in the `style` attribute and must be the only part in the attribute.")}render(r){return Object.keys(r).reduce((s,t)=>{let e=r[t];return e==null?s:s+`${t=t.includes("-")?t:t.replace(/(?:^(webkit|moz|ms|o)|)(?=[A-Z])/g,"-$&").toLowerCase()}:${e};`},"")}update(r,[s]){let{style:t}=r.element;if(this.ft===void 0)return this.ft=new Set(Object.keys(s)),this.render(s);for(let e of this.ft)s[e]==null&&(this.ft.delete(e),e.includes("-")?t.removeProperty(e):t[e]=null);for(let e in s){let o=s[e];if(o!=null){this.ft.add(e);let i=typeof o=="string"&&o.endsWith(Ss);e.includes("-")||i?t.setProperty(e,i?o.slice(0,-11):o,i?Ge:""):t[e]=o}}return R}});var V=["mon","tue","wed","thu","fri","sat","sun"];var At=[...V,"holiday"],le=1440,Es={days:V.slice(0,5),from:"08:00",to:"17:00"},ze=r=>Number(r.slice(0,2))*60+Number(r.slice(3,5)),ce=r=>r==="00:00"?"24:00":r,pe=r=>r==="24:00"?"00:00":r;function St(r,s){let t=({days:e,from:o,to:i})=>{let n=e.map(c=>r.word("day",c)),d=At.indexOf(e[0]??"");return`${e.length>2&&e.every((c,u)=>V[d+u]===c)?`${n[0]}–${n.at(-1)}`:n.join(", ")} ${o}–${i}`};return s.map(t).join("; ")||r.t("always")}var ht=class extends x{constructor(){super(...arguments);this.value=[]}render(){return l`<div class="stack">
      <div class="week" role="img" aria-label=${St(this.site,this.value)}>
        ${At.map(t=>l`<span>${this.site.word("day",t)}</span><div class="track">${this.bars(t)}</div>`)}
        <span></span>
        <div class="scale quiet">${[0,6,12,18,24].map(t=>l`<span>${t}</span>`)}</div>
      </div>
      ${this.value.length?p:l`<p class="quiet">${this.t("alwaysAdvice")}</p>`}
      ${this.value.map((t,e)=>this.row(t,e))}
      <div>${y(this.t("addHours"),"plus",()=>this.change(this.value.length,Es))}</div>
    </div>`}bars(t){let e=t==="holiday"?"":V.at(At.indexOf(t)-1)??"",o=this.value.flatMap(({days:n,from:d,to:a})=>{let[c,u]=[ze(d),ze(a)],m=n.includes(t)?[[c,u>c?u:le]]:[];return u<c&&n.includes(e)?[...m,[0,u]]:m}),i=(n=0)=>`${100*n/le}%`;return(this.value.length?o:[[0,le]]).map(([n=0,d=0])=>l`<i style=${Kt({left:i(n),width:i(d-n)})}></i>`)}row(t,e){let o=i=>{let n=At.filter(d=>t.days.includes(d)!==(d===i));this.change(e,{...t,days:n})};return l`<div class="bar sheet padded">
      <fieldset aria-label=${this.t("days")}>
        ${At.map(i=>l`<label class="tick">
            <input type="checkbox" .checked=${Ft(t.days.includes(i))} @change=${()=>o(i)}>${this.site.word("day",i)}
          </label>`)}
      </fieldset>
      ${v(this.t("from"),"from",t.from,{type:"time",onChange:i=>this.change(e,{...t,from:i})})}
      ${v(this.t("to"),"to",pe(t.to),{type:"time",onChange:i=>this.change(e,{...t,to:ce(i)})})}
      <span class="gap"></span>
      ${y(this.t("removeHours"),"",()=>this.change(e))}
    </div>`}change(t,...e){this.value=[...this.value.slice(0,t),...e,...this.value.slice(t+1)]}};ht.styles=[...x.styles,O`
      .week { display: grid; grid-template-columns: auto 1fr; gap: 3px 10px; align-items: center; font-size: 12px; }
      .track { position: relative; height: 14px; border-radius: 4px; background: var(--secondary-background-color); }
      .track i { position: absolute; inset-block: 0; border-radius: 4px; background: var(--primary-color); }
      .scale { display: flex; justify-content: space-between; }
      fieldset { flex-basis: 100%; gap: 0 12px; }
    `],h([_({attribute:!1})],ht.prototype,"value",2),ht=h([$("tapgate-schedule")],ht);var Et={people:["People","人员"],groups:["Groups","分组"],doors:["Doors","门"],timetable:["Timetable","课程表"],register:["Register","点名册"],reports:["Reports","报表"],wallets:["Wallets","钱包"],log:["Log","日志"],menu:["Sidebar","侧边栏"],bridge:["Bridge","网桥"],noBridge:["No bridge yet","还没有网桥"],noBridgeAdvice:["Start a bridge, and add it under Settings, Devices & services.","请先启动网桥，然后在“设置 → 设备与服务”中添加。"],offline:["The bridge is offline. What you see may be out of date.","网桥已离线，所显示的内容可能已过时。"],save:["Save","保存"],cancel:["Cancel","取消"],close:["Close","关闭"],remove:["Remove","删除"],removeForGood:["Remove for good","确认删除"],import:["Import","导入"],download:["Download CSV","下载 CSV"],downloadForAll:["There are more. The download has them all.","还有更多，下载的文件包含全部内容。"],all:["All","全部"],optional:["Optional","可选"],name:["Name","名称"],id:["ID","编号"],group:["Group","分组"],door:["Door","门"],room:["Room","教室"],reader:["Reader","读卡器"],card:["Card","卡片"],cards:["Cards","卡片"],from:["From","开始"],to:["To","结束"],date:["Date","日期"],time:["Time","时间"],days:["Days","星期"],note:["Note","备注"],details:["Details","详情"],change:["Change","变动"],place:["Place","地点"],status:["Status","状态"],search:["Search","搜索"],searchHint:["Name, ID or card","姓名、编号或卡号"],addPerson:["Add person","添加人员"],noPeople:["Nobody here yet","还没有人员"],noPeopleAdvice:["Import your list of staff or pupils, or add one person and enrol their card with a tap.","导入员工或学生名单，或者添加一位人员并刷卡登记。"],noMatch:["Nobody matches.","没有匹配的人员。"],previous:["Previous","上一页"],nextPage:["Next","下一页"],limits:["Limits","限制"],lost:["lost","已挂失"],noCard:["No card","没有卡片"],fromWhen:["from {when}","自 {when} 起"],untilWhen:["until {when}","至 {when}"],usesLeft:["{count} uses left","剩余 {count} 次"],newGroup:["Put in a new group","加入新分组"],validFrom:["Valid from","生效日期"],validUntil:["Valid until","有效期至"],uses:["Uses left","剩余次数"],noLimit:["No limit","不限"],enabled:["Enabled","启用"],found:["Found again","已找回"],reportLost:["Report lost","挂失"],takeAway:["Take away","收回"],enrol:["Enrol by tap","刷卡登记"],stop:["Stop","停止"],typeCard:["Or type a UID","或输入 UID"],tapNow:["Tap the new card on {reader} now.","请在 {reader} 上刷新卡。"],eraseWarning:["This erases {name} from the log and every register too. To keep those, untick Enabled instead.","这也会从日志和所有点名册中清除 {name}。如需保留记录，请改为取消“启用”。"],error_no_card:["No new card was tapped in time.","未在时限内刷新卡。"],error_random_uid:["That card or phone makes up a new UID for every tap, so it cannot be enrolled.","该卡片或手机每次都会生成新的 UID，因此无法登记。"],error_lockdown:["The door is in lockdown. Change its mode first.","该门处于封锁状态，请先更改模式。"],error_bridge_offline:["The bridge is offline.","网桥已离线。"],importPeople:["Import people","导入人员"],importLessons:["Import a timetable","导入课程表"],importPeopleAdvice:["A CSV or XLSX file with columns such as ID, Name, Card and Group. You see the changes before they are made.","CSV 或 XLSX 文件，包含学号、姓名、卡号、班级等列。导入前会先显示变动。"],importLessonsAdvice:["An iCalendar file, or a CSV or XLSX file with the columns Subject, Room, Class, Day, Start and End. You see the changes before they are made.","iCalendar 文件，或包含课程、教室、班级、星期、开始、结束各列的 CSV 或 XLSX 文件。导入前会先显示变动。"],file:["File","文件"],options:["Options","选项"],automatic:["From the file","自动"],cardNumbers:["Card numbers","卡号格式"],cards_hex:["Hex","十六进制"],"cards_decimal-be":["Decimal, first byte highest","十进制（首字节为高位）"],"cards_decimal-le":["Decimal, first byte lowest","十进制（首字节为低位）"],dates:["Dates","日期格式"],dates_dmy:["Day, month, year","日、月、年"],dates_mdy:["Month, day, year","月、日、年"],dates_ymd:["Year, month, day","年、月、日"],encoding:["Encoding","编码"],sheet:["Sheet","工作表"],relayDoor:["Door, for esp-rfid","门（用于 esp-rfid）"],skipBadCards:["Skip cards that cannot be read","跳过无法识别的卡号"],skipOtherRooms:["Skip other rooms","跳过其他教室"],eraseMissing:["Erase everybody who is not in the file","清除文件中没有的人员"],removeMissing:["Remove lessons that are not in the file","删除文件中没有的课程"],importCounts:["{added} to add, {changed} to change, {removed} to remove, {unchanged} unchanged","新增 {added}，修改 {changed}，删除 {removed}，不变 {unchanged}"],importRefused:["The file cannot be imported as it is","该文件目前无法导入"],row:["Row {row}:","第 {row} 行："],change_added:["New","新增"],change_changed:["Changed","修改"],change_removed:["Removed","删除"],andMore:["And more.","还有更多。"],addGroup:["Add group","添加分组"],noGroups:["No groups yet","还没有分组"],noGroupsAdvice:["A group is a class, or people who may open the same doors at the same hours. Add one, and then put people in it.","分组可以是班级，也可以是在相同时段可开相同门的人员。请先添加分组，再加入人员。"],nameTaken:["There is a group of that name already.","已有同名分组。"],members:["Members","人数"],hours:["Hours","时段"],opens:["Opens","可开的门"],always:["Always","任何时间"],alwaysAdvice:["Without hours, its doors open at any time.","未设置时段时，任何时间都可开门。"],addHours:["Add hours","添加时段"],removeHours:["Remove these hours","删除此时段"],removeGroupWarning:["Its members stay, and lose its doors.","其成员会保留，但不能再开该分组的门。"],holidays:["Holidays","节假日"],addHoliday:["Add holiday","添加节假日"],holidaysAdvice:["On a holiday there are no lessons, and only hours marked Holiday hold.","节假日没有课程，且只有标为“节假日”的时段有效。"],lastDay:["Last day","最后一天"],yearly:["Every year","每年"],removeHolidayWarning:["Lessons and hours will hold on those days.","这些日期将照常上课和开门。"],day_mon:["Mon","周一"],day_tue:["Tue","周二"],day_wed:["Wed","周三"],day_thu:["Thu","周四"],day_fri:["Fri","周五"],day_sat:["Sat","周六"],day_sun:["Sun","周日"],day_holiday:["Holiday","节假日"],noDoors:["No doors yet","还没有门"],noDoorsAdvice:["Add one under “doors” in the bridge's config, name it as a reader's “door”, and restart the bridge.","请在网桥配置的“doors”下添加门，在读卡器的“door”中指定，然后重启网桥。"],lockAllDown:["Lock all doors down","封锁所有门"],endLockdown:["End the lockdown","解除封锁"],locked:["Locked","已上锁"],unlocked:["Unlocked","已开锁"],isOpen:["open","门开"],isShut:["shut","门关"],unlock:["Unlock","开锁"],lock:["Lock","上锁"],mode:["Mode","模式"],mode_normal:["Normal","正常"],mode_open:["Open","常开"],mode_lockdown:["Lockdown","封锁"],clockIsRight:["The bridge's clock is right","网桥的时钟是正确的"],notSaved:["The mode holds, but the bridge could not save it, so a restart would undo it.","模式已生效，但网桥未能保存，重启后将失效。"],insideNow:["Inside now: {count}","当前在场：{count}"],insideAdvice:["People are listed here while they are in a lesson, on a visit, or past an “in” reader.","正在上课、已签到或已从“in”读卡器进入的人员会显示在这里。"],since:["Since","起始时间"],noRooms:["No rooms yet","还没有教室"],noRoomsAdvice:["Give a reader a “room” in the bridge's config, and restart the bridge.","请在网桥配置中为读卡器设置“room”，然后重启网桥。"],noLessons:["No lessons yet","还没有课程"],noLessonsAdvice:["Add a lesson for one of your groups, or import the timetable from a spreadsheet or a calendar.","为某个分组添加课程，或从表格、日历导入课程表。"],addLesson:["Add lesson","添加课程"],lesson:["Lesson","课程"],lateAfter:["Late after (minutes)","迟到时限（分钟）"],termStarts:["Term starts","学期开始"],termEnds:["Term ends","学期结束"],chooseDay:["Choose at least one day.","请至少选择一天。"],lessonAdvice:["Past registers stay as they are. To cancel one date, open it under Register.","以往的点名册不会改变。如需取消某一天的课，请在“点名册”中操作。"],removeLessonWarning:["It leaves the timetable. Its past registers stay.","该课程将从课程表中删除，以往的点名册会保留。"],noLessonsThen:["No lessons on that day","当天没有课程"],noLessonsThenAdvice:["Choose another date, or add lessons under Timetable.","请选择其他日期，或在“课程表”中添加课程。"],cancelLesson:["Cancel on this date","取消当天的课"],restoreLesson:["Hold it after all","恢复当天的课"],isCancelled:["This lesson is cancelled, and counts in no report.","这节课已取消，不计入报表。"],outage:["{what} was unavailable from {from} to {to}. Someone may have come and not been marked.","{what} 在 {from} 至 {to} 期间不可用，可能有人到了但未被记录。"],lastWeeks:["{group} in the last four weeks","{group} 最近四周"],byDay:["Attendance by day","每日出勤"],tapped:["Tapped","刷卡时间"],noPupils:["Nobody is in the group {group}. Put people in it under People.","分组 {group} 中没有人员。请在“人员”中添加。"],correctAdvice:["Choose a name to correct the mark.","点击姓名可更正考勤。"],status_present:["Present","出勤"],status_late:["Late","迟到"],status_absent:["Absent","缺勤"],status_excused:["Excused","请假"],status_visitor:["Visitor","访客"],status_expected:["Not here","未到"],status_as_tapped:["As tapped","以刷卡为准"],report:["Report","报表"],report_attendance_person:["Attendance by person","按人员统计出勤"],report_attendance_day:["Attendance by day","按日期统计出勤"],report_attendance_lesson:["Attendance by lesson","按课程统计出勤"],report_attendance_group:["Attendance by group","按分组统计出勤"],report_attendance_mark:["Every mark","考勤明细"],report_visit_person:["Hours by person","按人员统计工时"],report_visit_day:["Hours by day","按日期统计工时"],report_visit_visit:["Every visit","到访明细"],noRows:["Nothing in that period","该期间没有记录"],noRowsAdvice:["Choose other dates. Rows appear once people have tapped in a lesson or checked in.","请选择其他日期。有人上课刷卡或签到后即会出现记录。"],unsureAdvice:["Where the reader was off during a lesson, an absence may not be one.","上课期间读卡器中断时，缺勤记录可能不准确。"],flag_no_check_out:["No check-out","未签退"],flag_no_check_in:["No check-in","未签到"],column_date:["Date","日期"],column_name:["Name","名称"],column_lesson:["Lesson","课程"],column_room:["Room","教室"],column_group:["Group","分组"],column_groups:["Groups","分组"],column_cards:["Cards","卡片"],column_lost_cards:["Lost cards","挂失卡"],column_valid_from:["Valid from","生效日期"],column_valid_until:["Valid until","有效期至"],column_enabled:["Enabled","启用"],column_uses:["Uses","次数"],column_days:["Days","星期"],column_late_after_minutes:["Late after","迟到时限"],column_cancelled:["Cancelled","停课"],column_status:["Status","状态"],column_tapped_at:["Tapped","刷卡时间"],column_note:["Note","备注"],column_present:["Present","出勤"],column_late:["Late","迟到"],column_absent:["Absent","缺勤"],column_excused:["Excused","请假"],column_unsure:["Absent, reader off","缺勤（读卡器中断）"],column_unavailable_seconds:["Reader off (s)","读卡器中断（秒）"],column_rate:["Rate","出勤率"],column_from:["From","开始"],column_to:["To","结束"],column_hours:["Hours","工时"],column_visits:["Visits","次数"],column_flag:["Flag","异常"],column_flagged:["Flagged","异常"],noWallets:["No wallets yet","还没有钱包"],noWalletsAdvice:["Add one under “wallets” in the bridge's config, and restart the bridge.","请在网桥配置的“wallets”下添加，然后重启网桥。"],noEntriesAdvice:["Choose an earlier date, or top up a card with the action tapgate.wallet_credit.","请选择更早的日期，或使用动作 tapgate.wallet_credit 为卡片充值。"],wallet:["Wallet","钱包"],amount:["Amount","金额"],balance:["Balance","余额"],operation_init:["New wallet","开户"],operation_credit:["Top-up","充值"],operation_debit:["Payment","消费"],state_not_applied:["not applied","未生效"],state_unknown:["unsettled","未结清"],state_conflict:["conflict","冲突"],show:["Show","显示"],log_main:["What matters","主要事件"],log_access:["Granted and denied","允许与拒绝"],log_denied:["Denied","拒绝"],log_alarms:["Alarms","警报"],log_attendance:["Attendance","考勤"],log_changes:["Changes","修改"],log_everything:["Everything","全部事件"],event:["Event","事件"],who:["Who","人员"],erased:["(erased)","（已清除）"],older:["Older","更早"],noEvents:["Nothing to show","没有事件"],noEventsAdvice:["Tap a card, and it appears here at once. Or widen the filters.","刷卡后会立即显示在这里，也可以放宽筛选条件。"],cutShort:["The file has the latest {count} events. Choose dates for the rest.","文件只包含最近 {count} 条事件，其余请按日期筛选后下载。"],event_card_tapped:["Card tapped","刷卡"],event_card_removed:["Card removed","卡片移开"],event_card_enrolled:["Card enrolled","登记卡片"],event_access_granted:["Granted","允许通行"],event_access_denied:["Denied","拒绝通行"],event_door_forced:["Forced open","强行开门"],event_door_held_open:["Held open","门未关"],event_door_tampered:["Tampered with","被拆动"],event_door_unlocked:["Unlocked","开锁"],event_door_locked:["Locked","上锁"],event_door_opened:["Opened","门开"],event_door_closed:["Closed","门关"],event_door_bell:["Bell","门铃"],event_door_mode_changed:["Mode changed","模式变更"],event_reader_paused:["Repeated unknown cards","连续未知卡片"],event_clock_doubted:["Clock in doubt","时钟不可信"],event_attendance_marked:["Marked","考勤"],event_attendance_corrected:["Mark corrected","更正考勤"],event_lesson_started:["Lesson started","上课"],event_lesson_ended:["Lesson ended","下课"],event_visit_started:["Checked in","签到"],event_visit_ended:["Checked out","签退"],event_person_added:["Person added","添加人员"],event_person_changed:["Person changed","修改人员"],event_person_removed:["Person removed","删除人员"],event_people_imported:["People imported","导入人员"],event_group_changed:["Group set","设置分组"],event_group_removed:["Group removed","删除分组"],event_holiday_changed:["Holiday set","设置节假日"],event_lesson_changed:["Lesson set","设置课程"],event_lessons_imported:["Timetable imported","导入课程表"],event_wallet_changed:["Wallet changed","钱包变动"],event_wallet_mismatch:["Unexplained balance","余额异常"],by_request:["On request","应请求"],by_button:["Exit button","出门按钮"],by_schedule:["Open hours","开放时段"],why:["Why was this denied?","为什么被拒绝？"],opensDoor:["Opens {door}","可开 {door} 的时段"],never:["Never","不可开"],nowGranted:["Now, this card would open the door.","现在这张卡可以开门。"],nowDenied:["Now, it would be denied: {reason}.","现在仍会被拒绝：{reason}。"],forgive:["Let them in again","允许再次进入"],reason_allowed:["Allowed","允许"],reason_leaving:["Leaving","离开"],reason_unknown_card:["Unknown card","未知卡片"],why_unknown_card:["Nobody held this card. Enrol it for its owner under People.","没有人持有这张卡。请在“人员”中为其持有人登记。"],reason_lost_card:["Lost card","已挂失的卡片"],why_lost_card:["The card had been reported lost. If it has been found, say so under People.","该卡已挂失。如已找回，请在“人员”中恢复。"],reason_disabled:["Disabled","已停用"],why_disabled:["Its holder was not enabled.","其持有人未被启用。"],reason_not_yet_valid:["Not yet valid","尚未生效"],why_not_yet_valid:["It was before the holder's “Valid from”.","还没到持有人的生效日期。"],reason_expired:["Expired","已过期"],why_expired:["It was after the holder's “Valid until”.","已超过持有人的有效期。"],reason_no_permission:["No permission","没有权限"],why_no_permission:["None of the holder's groups opened this door.","持有人所在的分组都不能开这扇门。"],reason_outside_schedule:["Outside the hours","不在允许时段内"],why_outside_schedule:["The holder's groups opened this door only at other hours.","持有人所在的分组只能在其他时段开这扇门。"],reason_holiday:["Holiday","节假日"],why_holiday:["It was a holiday, on which only hours marked Holiday hold.","当天是节假日，只有标为“节假日”的时段有效。"],reason_no_uses_left:["No uses left","次数已用完"],why_no_uses_left:["The holder had used up their number of visits.","持有人的可用次数已用完。"],reason_anti_passback:["Already inside","已在区域内"],why_anti_passback:["The card had come in before, and had not been tapped on the way out.","这张卡此前已进入，且出门时未刷卡。"],reason_lockdown:["Lockdown","封锁中"],why_lockdown:["The door was in lockdown, in which no card opens it.","该门处于封锁状态，任何卡都不能开门。"],reason_interlock:["Interlock","互锁"],why_interlock:["A door that is interlocked with this one was not shut and locked.","与这扇门互锁的门没有关好并上锁。"],reason_clock_unreliable:["Clock in doubt","时钟不可信"],why_clock_unreliable:["The bridge's clock had gone back, so rules that depend on time could not be judged.","网桥的时钟曾回退，因此无法判断与时间有关的规则。"],reason_roster_unavailable:["Roster unreadable","无法读取人员名单"],why_roster_unavailable:["The bridge could not read its roster. Its log says why.","网桥无法读取人员名单，原因见其日志。"],reason_enrolment:["Being enrolled","正在登记"],why_enrolment:["This tap enrolled the card, and such a tap opens nothing.","这次刷卡用于登记，不会开门。"],reason_stale_tap:["Old tap","刷卡已过时"],why_stale_tap:["The card already lay on the reader when that started, or the bridge was held up.","读卡器启动时卡片已在其上，或网桥曾被阻塞。"]};var Cs=500,Yt=class{constructor(s,t,e){this.hass=s;this.bridge=t;this.listeners=e;this.t=jt(Et,s.language),this.clock=new It(s,t.time_zone)}word(s,t){let e=`${s}_${t}`;return e in Et?this.t(e):String(t??"")}nameOf(s,t){return this.bridge[s].find(o=>o.id===t)?.name??String(t??"")}call(s,t={},e){return this.hass.connection.sendMessagePromise({type:"tapgate/call",entry_id:this.bridge.entry_id,verb:s,arguments:t,request_id:e})}async all(s,t,e={},o="id"){let i=[],n;for(;;){let d={...e,limit:Cs,after:n},a=await this.call(s,d);if(i.push(...a[t]??[]),!a.more)return i;n=a.after??i.at(-1)[o]}}async today(){return this.clock.date((await this.call("bridge/ping")).time)}};function A(r){return Object.fromEntries(Object.entries(r).filter(([,s])=>s||s===0))}var et=class extends x{constructor(){super(...arguments);this.holidays=[];this.follows=/^(group|holiday|people)_/}async load(){let t=await this.site.all("group/list","groups"),e=await this.site.all("holiday/list","holidays");return()=>{[this.groups,this.holidays]=[t,e.sort((o,i)=>o.from.localeCompare(i.from))]}}render(){let t=m=>()=>{this.editing=m,m||this.reload()},e=y(this.t("addGroup"),"plus",t({group:{id:"",doors:[],schedule:[]}}),"main"),o=[this.t("group"),this.t("members"),this.t("doors"),this.t("hours")],i=m=>m.doors.map(f=>this.site.nameOf("doors",f)),n=m=>m.doors.length?St(this.site,m.schedule):"",d=this.groups??[],a=()=>T("groups",o,d.map(m=>[m.id,m.members,i(m).join("; "),n(m)])),{group:c,holiday:u}=this.editing??{};return l`<div class="stack">
      ${this.alert()}
      ${this.groups?.length===0?S("account-multiple-outline",this.t("noGroups"),this.t("noGroupsAdvice"),e):p}
      ${d.length?l`<div class="bar centred"><h2>${this.t("groups")}</h2><span class="gap"></span>${e}${y(this.t("download"),"download",a)}</div>
            ${C(o,d.map(m=>[P(m.id,t({group:m})),m.members,Wt(i(m)),n(m)]))}`:p}
      <div class="bar centred">
        <h2>${this.t("holidays")}</h2><span class="gap"></span>
        ${y(this.t("addHoliday"),"plus",t({holiday:{id:"",from:"",to:"",yearly:!1}}))}
      </div>
      ${this.holidays.length?C([this.t("name"),this.t("from"),this.t("to"),""],this.holidays.map(m=>[P(m.id,t({holiday:m})),m.from,m.to,m.yearly?this.t("yearly"):""])):l`<p class="quiet">${this.t("holidaysAdvice")}</p>`}
      ${c?l`<tapgate-group .site=${this.site} .group=${c} .others=${d} @closed=${t()}></tapgate-group>`:p}
      ${u?l`<tapgate-holiday .site=${this.site} .holiday=${u} @closed=${t()}></tapgate-holiday>`:p}
    </div>`}};h([g()],et.prototype,"groups",2),h([g()],et.prototype,"holidays",2),h([g()],et.prototype,"editing",2),et=h([$("tapgate-groups")],et);var st=class extends E{constructor(){super(...arguments);this.others=[]}heading(){return this.group.id||this.t("addGroup")}content(){let t=this.site.bridge.doors.map(e=>[e.id,e.name]);return l`${this.group.id?p:v(this.t("name"),"id","",{required:!0})}
      ${t.length?z(this.t("opens"),"doors",t,this.group.doors):l`<p class="quiet">${this.t("noDoorsAdvice")}</p>`}
      <h3>${this.t("hours")}</h3>
      <tapgate-schedule .site=${this.site} .value=${this.initialHours}></tapgate-schedule>`}get initialHours(){return this.schedule?.value??this.group.schedule}async submit(t){let e=this.group.id||b(t,"id");if(!this.group.id&&this.others.some(o=>o.id.toLowerCase()===e.toLowerCase()))throw new Error(this.t("nameTaken"));return await this.site.call("group/set",{group:{id:e,doors:pt(t,"doors"),schedule:this.schedule.value}}),!0}removal(){let t=()=>this.site.call("group/remove",{group:this.group.id});return this.group.id?{warning:this.t("removeGroupWarning"),remove:t}:void 0}};h([_({attribute:!1})],st.prototype,"group",2),h([_({attribute:!1})],st.prototype,"others",2),h([wt("tapgate-schedule")],st.prototype,"schedule",2),st=h([$("tapgate-group")],st);var Ct=class extends E{heading(){return this.holiday.id||this.t("addHoliday")}content(){let{id:s,from:t,to:e,yearly:o}=this.holiday;return l`${s?p:v(this.t("name"),"id","",{required:!0})}
      <div class="pair">
        ${v(this.t("from"),"from",t,{type:"date",required:!0})}
        ${v(this.t("lastDay"),"to",e,{type:"date"})}
      </div>
      ${B(this.t("yearly"),"yearly",o)}`}async submit(s){let t=this.holiday.id||b(s,"id"),e=A({id:t,from:b(s,"from"),to:b(s,"to"),yearly:s.has("yearly")});return await this.site.call("holiday/set",{holiday:e}),!0}removal(){let s=()=>this.site.call("holiday/remove",{holiday:this.holiday.id});return this.holiday.id?{warning:this.t("removeHolidayWarning"),remove:s}:void 0}};h([_({attribute:!1})],Ct.prototype,"holiday",2),Ct=h([$("tapgate-holiday")],Ct);var Ve=["access_granted","access_denied"],We=["door_forced","door_held_open","door_tampered","reader_paused","clock_doubted","wallet_mismatch"],Ke=["attendance_marked","attendance_corrected","visit_started","visit_ended"],Ye=["person_added","person_changed","person_removed","people_imported","card_enrolled","group_changed","group_removed","holiday_changed","lesson_changed","lessons_imported"],Xe={main:[...Ve,...We,...Ke,...Ye,"door_unlocked","door_mode_changed","wallet_changed"],access:Ve,denied:["access_denied"],alarms:We,attendance:Ke,changes:Ye,everything:[]},he=100,Ts=500,Ze=1e5,Ps=/^([0-9a-f]{2}[ :-]?){4,10}$/i,ot=class extends x{constructor(){super(...arguments);this.filters={kind:"main",door:"",who:"",from:"",to:""};this.request={};this.latest=[]}async load(){let{kind:t,door:e,who:o,from:i,to:n}=this.filters,d=A({types:Xe[t],door:e,from:i,to:n,...await this.someone(o)}),a=await this.search(d,he);return()=>{[this.request,this.page,this.error]=[d,a,""];for(let c of this.latest)this.add(c)}}async someone(t){if(!t)return{};let{people:e}=await this.site.call("person/list",{search:t,limit:50}),o=n=>[n.id,n.name].some(d=>d.toLowerCase()===t.toLowerCase()),i=e.find(o)??e[0];return!i&&Ps.test(t)?{uid:t.replace(/[ :-]/g,"").toUpperCase()}:{person:i?.id??t}}async search(t,e,o){let i={events:[],before:o??null};do{let n=Math.min(e-i.events.length,500),d=await this.site.call("events/search",{...t,...A({before:i.before}),limit:n});i.events.push(...d.events),i.before=d.before}while(i.before&&i.events.length<e);return i}onEvent(t){this.latest=[...this.latest.slice(-he),t],t.type!=="person_removed"?this.add(t):(this.latest=[],this.reloadSoon())}add(t){let{types:e=[],from:o="",to:i="9",...n}=this.request,d=this.site.clock.date(t.time),a=Object.entries(n).every(([f,w])=>t[f]===w);if(!(this.page&&a&&o<=d&&d<=i&&(!e.length||e.includes(t.type))))return;let c=this.page.events.filter(f=>f.seq!==t.seq),u=[t,...c].sort((f,w)=>w.seq-f.seq),m=u.slice(0,Math.max(Ts,c.length));this.page={events:m,before:m.length<u.length?m.at(-1)?.seq??null:this.page.before}}render(){let t=c=>u=>{this.filters={...this.filters,[c]:u.trim()},this.reloadSoon()},{kind:e,door:o}=this.filters,i=this.site.bridge.doors.map(c=>[c.id,c.name]),n=[this.t("time"),this.t("event"),this.t("who"),this.t("place"),this.t("details"),""],d=c=>c.type==="access_denied"?P(this.t("why"),()=>{this.asked=c}):"",a=this.page?.events??[];return l`<div class="stack">
      ${this.alert()}
      <div class="bar">
        ${k(this.t("show"),"kind",e,Object.keys(Xe).map(c=>[c,this.site.word("log",c)]),t("kind"))}
        ${k(this.t("door"),"door",o,[["",this.t("all")],...i],t("door"))}
        ${v(this.t("who"),"who","",{type:"search",hint:this.t("searchHint"),onChange:t("who")})}
        ${v(this.t("from"),"from","",{type:"date",onChange:t("from")})}
        ${v(this.t("to"),"to","",{type:"date",onChange:t("to")})}
        <span class="gap"></span>${y(this.t("download"),"download",()=>this.attempt(()=>this.download()))}
      </div>
      ${a.length?C(n,a.map(c=>[...this.row(c),d(c)])):p}
      ${this.page&&!a.length?S("history",this.t("noEvents"),this.t("noEventsAdvice")):p}
      ${this.page?.before?l`<div>${y(this.t("older"),"chevron-down",()=>this.attempt(()=>this.loadOlder()))}</div>`:p}
      ${this.asked?l`<tapgate-why .site=${this.site} .event=${this.asked} @closed=${()=>{this.asked=void 0}}></tapgate-why>`:p}
    </div>`}row(t){let{site:e}=this,o=t.door?e.nameOf("doors",t.door):t.room?e.nameOf("rooms",t.room):e.nameOf("readers",t.reader),i=["reason","status","mode","flag","operation","by"].map(c=>e.word(c,t[c])),n=[t.lesson_name??t.lesson??t.holiday??t.group,t.note],d=t.erased?this.t("erased"):t.name??t.person??t.uid??"",a=[...i,...n].filter(Boolean).join(" · ");return[e.clock.stamp(t.time),e.word("event",t.type),d,o,a]}async loadOlder(){let{events:t,before:e}=await this.search(this.request,he,this.page?.before);this.page={events:[...this.page?.events??[],...t],before:e}}async download(){let{events:t,before:e}=await this.search(this.request,Ze),o=t.reverse().map(i=>[...this.row(i),ct(i.uid??"")]);if(T("log",["time","event","who","place","details","uid"],o),e)throw new Error(this.t("cutShort",{count:Ze}))}};h([g()],ot.prototype,"filters",2),h([g()],ot.prototype,"page",2),h([g()],ot.prototype,"asked",2),ot=h([$("tapgate-log")],ot);var it=class extends E{constructor(){super(...arguments);this.groups=[]}async load(){let{door:t,uid:e,direction:o}=this.event,i=await this.site.call("access/explain",A({door:t,uid:e,direction:o})),n=await this.site.all("group/list","groups");return()=>{[this.today,this.groups]=[i,n.filter(d=>i?.groups.includes(d.id))]}}heading(){return this.t("why")}action(){return this.today?.reason==="anti_passback"?this.t("forgive"):void 0}async submit(){return await this.site.call("door/forgive",{door:this.event.door,person:this.today?.person}),!0}content(){let{site:t,event:e,today:o}=this,i=t.nameOf("doors",e.door),n=d=>d.doors.includes(e.door??"")?St(t,d.schedule):this.t("never");return l`<p class="quiet">${e.name??""} ${e.uid} · ${i} · ${t.clock.stamp(e.time)}</p>
      <h3>${t.word("reason",e.reason)}</h3>
      <p>${t.word("why",e.reason)}</p>
      ${this.groups.length?C([this.t("group"),this.t("opensDoor",{door:i})],this.groups.map(d=>[d.id,n(d)])):p}
      ${o?l`<p class="notice">${o.granted?this.t("nowGranted"):this.t("nowDenied",{reason:t.word("reason",o.reason)})}</p>`:p}`}};h([_({attribute:!1})],it.prototype,"event",2),h([g()],it.prototype,"today",2),h([g()],it.prototype,"groups",2),it=h([$("tapgate-why")],it);var Je=24*1024,Rs=200,Os=200,rt=class extends E{constructor(){super(...arguments);this.kind="people";this.runs=0;this.running=Promise.resolve()}disconnectedCallback(){super.disconnectedCallback(),this.runs++,this.upload&&this.site.call("import/cancel",{upload:this.upload}).catch(()=>{})}heading(){return this.t(this.kind==="people"?"importPeople":"importLessons")}action(){let{state:t,added:e=0,changed:o=0,removed:i=0}=this.preview??{};return t==="done"&&e+o+i?this.t("import"):void 0}content(){let t=this.kind==="people",e=(n,d)=>[["",this.t("automatic")],...d.map(a=>[a,this.site.word(n,a)])],o=this.site.bridge.rooms.map(n=>[n.id,n.name]),i=this.site.bridge.doors.map(n=>[n.id,n.name]);return l`<p class="quiet">${this.t(t?"importPeopleAdvice":"importLessonsAdvice")}</p>
      <div class="stack" @change=${this.onChange}>
        <label class="field"><span>${this.t("file")}</span><input type="file" name="file"></label>
        <details>
          <summary>${this.t("options")}</summary>
          <div class="pair">
            ${t?k(this.t("cardNumbers"),"cards","",e("cards",["hex","decimal-be","decimal-le"])):p}
            ${k(this.t("dates"),"dates","",e("dates",["dmy","mdy","ymd"]))}
            ${v(this.t("encoding"),"encoding","",{hint:this.t("automatic")})}
            ${v(this.t("sheet"),"sheet","",{hint:this.t("automatic")})}
            ${t?k(this.t("relayDoor"),"door","",[["",this.t("automatic")],...i]):k(this.t("room"),"room","",[["",this.t("automatic")],...o])}
            ${t?p:v(this.t("group"),"group","",{hint:this.t("automatic")})}
          </div>
          <fieldset>
            ${t?B(this.t("skipBadCards"),"skip_bad_cards",!1):B(this.t("skipOtherRooms"),"skip_other_rooms",!1)}
            ${B(this.t(t?"eraseMissing":"removeMissing"),"remove_missing",!1)}
          </fieldset>
        </details>
      </div>
      ${this.progress===void 0?p:l`<progress aria-label=${this.t("import")} .value=${this.progress}></progress>`}
      <div class="stack" role="status">${this.preview?this.report(this.preview):p}</div>`}report(t){let{added:e,changed:o,removed:i,unchanged:n,report:d}=t,a=m=>(Array.isArray(m)?m.join(", "):String(m??""))||"–",c=({kind:m,fields:f={}})=>Object.entries(f).filter(([w])=>m==="changed"||w!=="name").map(([w,{from:N,to:Zt}])=>`${this.site.word("column",w)}: ${m==="added"?"":`${a(N)} → `}${a(Zt)}`).join("; "),u=d.filter(m=>!m.text);return l`<h3>${t.state==="done"?this.t("importCounts",{added:e,changed:o,removed:i,unchanged:n}):this.t("importRefused")}</h3>
      ${d.map(({kind:m,row:f,text:w})=>w?l`<p class=${m==="note"?"notice":"alert"}>${f?this.t("row",{row:f}):""} ${w}</p>`:p)}
      ${u.length?C([this.t("name"),this.t("change"),this.t("details")],u.map(m=>[m.name,this.site.word("change",m.kind),c(m)])):p}
      ${t.more?l`<p class="quiet">${this.t("andMore")}</p>`:p}`}onChange(t){let e=t.target.name==="file",[o,i]=[new FormData(this.form),++this.runs],n=o.get("file");this.preview=void 0,this.running=this.running.then(()=>this.attempt(async()=>{if(e&&(this.upload=void 0),!n.name||i!==this.runs)return;this.upload??=await this.send(n);let d=await this.run(o,!0);i===this.runs&&(this.preview=d)}).finally(()=>{this.progress=void 0}))}async submit(t){return this.action()?(this.preview=await this.run(t,!1).finally(()=>{this.progress=void 0}),this.preview.state==="done"):!1}async send(t){let e;for(let o=0;o<(t.size||1)&&this.isConnected;o+=Je){this.progress=o/(t.size||1);let i=new Uint8Array(await t.slice(o,o+Je).arrayBuffer()),n=btoa(String.fromCharCode(...i));({upload:e}=await this.site.call("import/upload",{upload:e,offset:o,data:n}))}return e}async run(t,e){let{upload:o,kind:i}=this,n=["cards","dates","encoding","sheet","room","group"].map(c=>[c,b(t,c)]),d=["skip_bad_cards","skip_other_rooms","remove_missing"].map(c=>[c,t.has(c)]),a=b(t,"door")&&[b(t,"door")];for(await this.site.call("import/start",A({upload:o,kind:i,dry_run:e,doors:a,...Object.fromEntries([...n,...d])}));;){let c=await this.site.call("import/status",{upload:o,limit:Os});if(c.message)throw new Error(c.message);if(c.state!=="running")return c;this.progress=(c.done??0)/(c.total||1),await new Promise(u=>setTimeout(u,Rs))}}};h([_()],rt.prototype,"kind",2),h([g()],rt.prototype,"preview",2),h([g()],rt.prototype,"progress",2),rt=h([$("tapgate-import")],rt);var Ns=60,W=class extends E{constructor(){super(...arguments);this.groups=[]}disconnectedCallback(){super.disconnectedCallback(),this.stopEnrolling()}get current(){return this.saved??this.person}heading(){return this.current?.name??this.t("addPerson")}content(){let{person:t}=this,e=this.groups.map(i=>[i.id,i.id]),o=(i,n)=>v(i,n,t?.[n],{type:t?.[n]?.includes("T")?"text":"date"});return l`<div class="pair">
        ${v(this.t("name"),"name",t?.name,{required:!0})}
        ${this.current?p:v(this.t("id"),"id","",{hint:this.t("optional")})}
      </div>
      ${e.length?z(this.t("groups"),"groups",e,t?.groups??[]):p}
      ${v(this.t("newGroup"),"groups","",{hint:this.t("optional")})}
      <div class="pair">
        ${o(this.t("validFrom"),"valid_from")} ${o(this.t("validUntil"),"valid_until")}
        ${v(this.t("uses"),"uses",t?.uses,{type:"number",hint:this.t("noLimit")})}
      </div>
      ${B(this.t("enabled"),"enabled",t?.enabled??!0)}
      <h3>${this.t("cards")}</h3>
      ${this.cards()}`}cards(){let{cards:t=[],lost_cards:e=[]}=this.current??{},o=(a,c)=>a.filter(u=>u!==c),i=a=>()=>this.attempt(()=>this.merge(a)),n=this.site.bridge.readers.map(a=>[a.id,a.name]),d=(a,c)=>l`<div class="bar centred">
      <span>${a} ${c?l`<span class="chip">${this.t("lost")}</span>`:p}</span>
      <span class="gap"></span>
      ${c?P(this.t("found"),i({cards:[...t,a]})):P(this.t("reportLost"),i({lost_cards:[...e,a]}))}
      ·
      ${P(this.t("takeAway"),i({cards:o(t,a),lost_cards:o(e,a)}))}
    </div>`;return l`${t.map(a=>d(a,!1))} ${e.map(a=>d(a,!0))}
      <div class="bar">
        ${k(this.t("reader"),"reader",n[0]?.[0]??"",n)}
        ${this.enrolment?y(this.t("stop"),"stop",()=>this.stopEnrolling()):y(this.t("enrol"),"credit-card-wireless-outline",()=>this.enrol())}
        ${v(this.t("typeCard"),"card","",{hint:"302D6303"})}
      </div>
      <div role="status">
        ${this.enrolment?l`<p class="notice">${this.t("tapNow",{reader:this.site.nameOf("readers",this.enrolment.reader)})}</p>`:p}
      </div>`}async submit(t){let[e,o]=[b(t,"card"),b(t,"uses")],i={name:b(t,"name"),groups:pt(t,"groups").filter(n=>n.trim()),valid_from:b(t,"valid_from")||null,valid_until:b(t,"valid_until")||null,enabled:t.has("enabled"),...o===String(this.person?.uses??"")&&!this.saved?{}:{uses:o?Number(o):null},...e?{cards:[...this.current?.cards??[],e]}:{}};if(this.current)await this.merge(i);else{let n={...A({id:b(t,"id")}),...i};this.saved=(await this.site.call("person/add",{person:n})).person}return!0}removal(){let{current:t}=this;return t&&{warning:this.t("eraseWarning",{name:t.name}),remove:()=>this.site.call("person/remove",{person:t.id})}}async merge(t){let e={person:{id:this.current?.id,...t},merge:!0};this.saved=(await this.site.call("person/set",e)).person}async enrol(){if(!this.form.reportValidity())return;let t=new FormData(this.form);await this.attempt(async()=>{this.current||await this.submit(t);let e={id:`panel-${Math.random().toString(36).slice(2)}`,reader:b(t,"reader")},o={person:this.current?.id,reader:e.reader,wait:Ns};this.enrolment=e;try{await this.site.call("person/enrol",o,e.id),await this.merge({})}catch(i){if(this.enrolment)throw i}finally{this.enrolment=void 0}})}stopEnrolling(){this.enrolment&&this.site.call("card/cancel",{request_id:this.enrolment.id}).catch(()=>{}),this.enrolment=void 0}};h([_({attribute:!1})],W.prototype,"person",2),h([_({attribute:!1})],W.prototype,"groups",2),h([g()],W.prototype,"saved",2),h([g()],W.prototype,"enrolment",2),W=h([$("tapgate-person")],W);var Ls=50,Ms=["id","name","cards","lost_cards","groups","valid_from","valid_until","enabled","uses"],Hs=/^([0-9a-f]{2}[:-]?){4,10}$/i,K=class extends x{constructor(){super(...arguments);this.groups=[];this.hasMore=!1;this.follows=/^(person|people|group)_/;this.search="";this.group="";this.trail=[]}async load(){let t=A({group:this.group,after:this.trail.at(-1),limit:Ls}),e=d=>this.site.call("person/list",{...t,...d}),o=await e(A({search:this.search}));!o.people.length&&Hs.test(this.search)&&(o=await e({uid:this.search}).catch(()=>o));let n=this.people&&(this.search||this.trail.length)?this.groups:await this.site.all("group/list","groups");return()=>{[this.people,this.hasMore,this.groups]=[o.people,o.more,n]}}render(){let t=[y(this.t("addPerson"),"plus",()=>this.edit("new"),"main"),y(this.t("import"),"upload",()=>this.edit("import"))],e=this.people?.length===0&&!(this.search||this.group||this.trail.length);return l`<div class="stack">
      ${this.alert()}
      ${e?S("account-group-outline",this.t("noPeople"),this.t("noPeopleAdvice"),t):this.list(t)}
      ${this.dialog()}
    </div>`}list(t){let e=this.groups.map(d=>[d.id,d.id]),o=d=>{d(),this.trail=[],this.reloadSoon()},i=d=>{this.trail=d,this.reload()},n=[this.t("name"),this.t("id"),this.t("cards"),this.t("groups"),this.t("limits")];return l`<div class="bar">
        ${v(this.t("search"),"search","",{type:"search",hint:this.t("searchHint"),onChange:d=>o(()=>{this.search=d.trim()})})}
        ${k(this.t("group"),"group",this.group,[["",this.t("all")],...e],d=>o(()=>{this.group=d}))}
        <span class="gap"></span>
        ${t} ${y(this.t("download"),"download",()=>this.attempt(()=>this.download()))}
      </div>
      ${this.people?.length?C(n,this.people.map(d=>this.row(d))):p}
      ${this.people?.length===0?l`<p class="quiet">${this.t("noMatch")}</p>`:p}
      <div class="bar">
        ${this.trail.length?y(this.t("previous"),"chevron-left",()=>i(this.trail.slice(0,-1))):p}
        ${this.hasMore?y(this.t("nextPage"),"chevron-right",()=>i([...this.trail,this.people?.at(-1)?.id??""])):p}
      </div>`}row(t){let e=t.lost_cards.map(i=>`${i} (${this.t("lost")})`),o=[t.enabled?"":this.t("reason_disabled"),t.valid_from&&this.t("fromWhen",{when:t.valid_from.replace("T"," ")}),t.valid_until&&this.t("untilWhen",{when:t.valid_until.replace("T"," ")}),t.uses===null?"":this.t("usesLeft",{count:t.uses})];return[P(t.name,()=>this.edit(t)),t.id,[...t.cards,...e].join(", ")||l`<span class="quiet">${this.t("noCard")}</span>`,Wt(t.groups),o.filter(Boolean).join(", ")]}edit(t){this.editing=t}dialog(){let t=()=>{this.editing=void 0,this.reload()};if(this.editing==="import")return l`<tapgate-import .site=${this.site} kind="people" @closed=${t}></tapgate-import>`;let e=this.editing==="new"?void 0:this.editing;return this.editing?l`<tapgate-person .site=${this.site} .person=${e} .groups=${this.groups} @closed=${t}></tapgate-person>`:p}async download(){let t=await this.site.all("person/list","people",A({search:this.search,group:this.group})),e=i=>i.map(ct).join("; "),o=t.map(i=>[i.id,i.name,e(i.cards),e(i.lost_cards),i.groups.join("; "),i.valid_from,i.valid_until,i.enabled,i.uses]);T("people",Ms,o)}};h([g()],K.prototype,"people",2),h([g()],K.prototype,"groups",2),h([g()],K.prototype,"hasMore",2),h([g()],K.prototype,"editing",2),K=h([$("tapgate-people")],K);var me=["present","late","excused","absent"],Us=31;function ue(r){return typeof r=="number"?`${Math.round(r*100)}%`:"–"}var nt=class extends L{constructor(){super(...arguments);this.days=[]}render(){return l`<ol tabindex="0" aria-label=${this.site.t("byDay")}>${this.days.slice(-Us).map(t=>this.day(t))}</ol>
      <ul>${me.map(t=>l`<li><i class=${t}></i>${this.site.word("status",t)}</li>`)}</ul>`}day(t){let e=me.map(o=>`${this.site.word("status",o)} ${t[o]}`).join(", ");return l`<li title=${e}>
      <b>${ue(t.rate)}</b>
      <div class="bar" role="img" aria-label=${e}>
        ${me.map(o=>t[o]?l`<i class=${o} style=${Kt({flex:Number(t[o])})}></i>`:p)}
      </div>
      <small>${String(t.date).slice(5)}</small>
    </li>`}};nt.styles=[Gt,O`
      ol, ul { display: flex; margin: 0; padding: 0; list-style: none; font-size: 12px; }
      ol { gap: 6px; overflow-x: auto; }
      ol li { display: grid; flex: 1 0 40px; max-width: 72px; gap: 4px; text-align: center; }
      .bar { display: flex; flex-direction: column-reverse; gap: 1px; height: 120px; border-radius: 6px; overflow: hidden; }
      small { color: var(--secondary-text-color); font-size: inherit; }
      i { display: block; background-color: var(--mark); }
      .late { background-image: radial-gradient(#0006 1px, transparent 1.5px); background-size: 6px 6px; }
      .excused { background-image: repeating-linear-gradient(0deg, #fff5 0 1px, transparent 0 5px); }
      .absent { background-image: repeating-linear-gradient(45deg, #fff6 0 2px, transparent 0 7px); }
      ul { flex-wrap: wrap; gap: 4px 16px; margin-top: 12px; }
      ul li { display: flex; align-items: center; gap: 6px; }
      ul i { width: 14px; height: 14px; border-radius: 3px; }
    `],h([_({attribute:!1})],nt.prototype,"site",2),h([_({attribute:!1})],nt.prototype,"days",2),nt=h([$("tapgate-chart")],nt);var Qe=["present","late","absent","excused"],qs=27*864e5;function Ds(r,s){let[t,e]=[Number(r.present)+Number(r.late),Number(r.absent)+s];return s?{...r,absent:e,rate:t/(t+e)}:r}var I=class extends x{constructor(){super(...arguments);this.date="";this.days=[];this.follows=/^(attendance|lesson|person|people|holiday)/;this.lesson=""}async load(){let{time:t}=await this.site.call("bridge/ping"),e=this.date||this.site.clock.date(t),{sittings:o}=await this.site.call("lesson/calendar",{from:e,to:e}),i=o.find(c=>c.lesson===this.lesson)??o.find(c=>c.ends>t)??o.at(-1),n=new Date(Date.parse(e)-qs).toISOString().slice(0,10),[d,a]=await Promise.all([i&&this.site.call("attendance/register",{lesson:i.lesson,date:e}),i?this.site.all("attendance/report","rows",{from:n,to:e,by:"day",group:i.group}):[]]);return()=>{[this.date,this.sittings,this.register,this.days]=[e,o,d,a],this.lesson=i?.lesson??this.lesson}}render(){let{clock:t}=this.site,e=(this.sittings??[]).map(i=>[i.lesson,`${t.time(i.starts)} ${i.name} · ${i.group} · ${this.site.nameOf("rooms",i.room)}`]),o=(i,n)=>{[this.date,this.lesson]=[i||this.date,n],i&&this.reload()};return l`<div class="stack">
      ${this.alert()}
      <div class="bar">
        ${v(this.t("date"),"date",this.date,{type:"date",onChange:i=>o(i,this.lesson)})}
        ${e.length?k(this.t("lesson"),"lesson",this.lesson,e,i=>o(this.date,i)):p}
        <span class="gap"></span>${this.register?this.actions(this.register):p}
      </div>
      ${this.register?this.sheet(this.register):p}
      ${this.sittings?.length===0?S("clipboard-list-outline",this.t("noLessonsThen"),this.t("noLessonsThenAdvice")):p}
    </div>`}actions({lesson:t,marks:e}){let{lesson:o,date:i,cancelled:n}=t,d=()=>this.attempt(()=>this.site.call("lesson/cancel",{lesson:o,date:i,cancelled:!n})),a=["date","lesson","person","name","status","tapped_at","note"],c=()=>e.map(u=>[i,t.name,u.person,u.name,u.status,u.tapped_at&&this.site.clock.stamp(u.tapped_at),u.note]);return[y(this.t(n?"restoreLesson":"cancelLesson"),"",d),y(this.t("download"),"download",()=>T(`register-${i}`,a,c()))]}sheet({lesson:t,marks:e,outages:o}){let{clock:i}=this.site,n=f=>()=>{this.editing=f,f||this.reload()},d=({tapped_at:f,tapped:w,status:N})=>f&&`${i.time(f)}${w===N?"":` (${this.site.word("status",w)})`}`,a=({note:f,by:w,corrected:N})=>[f,N&&w&&`— ${w}`].filter(Boolean).join(" "),c=e.filter(f=>f.status==="expected").length,u=this.days.map(f=>f.date===t.date?Ds(f,c):f),m=[...new Set([...Qe,...e.map(f=>f.status)])].map(f=>l`<span><b>${e.filter(w=>w.status===f).length}</b> ${de(this.site,f)}</span>`);return l`${t.cancelled?l`<p class="notice">${this.t("isCancelled")}</p>`:p}
      ${o.map(({reader:f,from:w,to:N})=>{let Zt=f?this.site.nameOf("readers",f):this.site.bridge.name;return l`<p class="notice">${this.t("outage",{what:Zt,from:i.time(w,!0),to:i.time(N,!0)})}</p>`})}
      ${this.days.length?l`<section class="sheet padded stack">
              <h3>${this.t("lastWeeks",{group:t.group})}</h3>
              <tapgate-chart .site=${this.site} .days=${u}></tapgate-chart>
            </section>`:p}
      <div class="bar centred">${m}</div>
      ${e.length?C([this.t("name"),this.t("status"),this.t("tapped"),this.t("note")],e.map(f=>[P(f.name,n(f)),de(this.site,f.status),d(f),a(f)])):l`<p class="quiet">${this.t("noPupils",{group:t.group})}</p>`}
      ${e.length?l`<p class="quiet">${this.t("correctAdvice")}</p>`:p}
      ${this.editing?l`<tapgate-mark .site=${this.site} .mark=${this.editing} .sitting=${t} @closed=${n()}></tapgate-mark>`:p}`}};h([g()],I.prototype,"date",2),h([g()],I.prototype,"sittings",2),h([g()],I.prototype,"register",2),h([g()],I.prototype,"days",2),h([g()],I.prototype,"editing",2),I=h([$("tapgate-register")],I);var mt=class extends E{heading(){return this.mark.name}content(){let s=[...Qe,"as_tapped"].map(e=>[e,this.site.word("status",e)]),t=this.mark.corrected?this.mark.status:"as_tapped";return l`<p class="quiet">${this.sitting.name}, ${this.site.clock.shortDay(this.sitting.date)}</p>
      ${z(this.t("status"),"status",s,[t],"radio")}
      ${v(this.t("note"),"note",this.mark.note)}`}async submit(s){let{lesson:t,date:e}=this.sitting,o=A({person:this.mark.person,status:b(s,"status"),note:b(s,"note")});return await this.site.call("attendance/mark",{lesson:t,date:e,...o}),!0}};h([_({attribute:!1})],mt.prototype,"mark",2),h([_({attribute:!1})],mt.prototype,"sitting",2),mt=h([$("tapgate-mark")],mt);var Bs=200,Is=["tapped_at","from","to","tapped_in","tapped_out"],js=["person","corrected","visit","tapped_in","tapped_out","unavailable_seconds"],Fs=["person","day","lesson","group","mark"].map(r=>`attendance_${r}`),Gs=["person","day","visit"].map(r=>`visit_${r}`),j=class extends x{constructor(){super(...arguments);this.filters={from:"",to:"",kind:"",group:""};this.days=[]}get kinds(){let{rooms:t}=this.site.bridge,e=t.some(i=>!i.has_lessons);return[...!e||t.some(i=>i.has_lessons)?Fs:[],...e?Gs:[]]}request(){let{from:t,to:e,kind:o,group:i}=this.filters,[n,d]=o.split("_"),a=d==="mark"||d==="visit";return[`${n}/report`,A({from:t,to:e,by:!a&&d,group:n==="attendance"&&i})]}async load(){if(!this.groups){let n=await this.site.today();this.filters={from:`${n.slice(0,8)}01`,to:n,kind:this.kinds[0]??"",group:""},this.groups=await this.site.all("group/list","groups")}let[t,e]=this.request();if(!(e.from&&e.to&&e.from<=e.to))return;let o=await this.site.call(t,{...e,limit:Bs}),i=t==="visit/report"?[]:await this.site.all(t,"rows",{...e,by:"day"});return()=>{[this.page,this.days,this.error]=[o,i,""]}}render(){let t=c=>u=>{this.filters={...this.filters,[c]:u},this.reloadSoon()},{from:e,to:o,kind:i,group:n}=this.filters,d=(this.groups??[]).map(c=>[c.id,c.id]),a=()=>{this.editing=void 0,this.reload()};return l`<div class="stack">
      ${this.alert()}
      <div class="bar">
        ${k(this.t("report"),"kind",i,this.kinds.map(c=>[c,this.site.word("report",c)]),t("kind"))}
        ${v(this.t("from"),"from",e,{type:"date",onChange:t("from")})}
        ${v(this.t("to"),"to",o,{type:"date",onChange:t("to")})}
        ${i.startsWith("visit")?p:k(this.t("group"),"group",n,[["",this.t("all")],...d],t("group"))}
        <span class="gap"></span>
        ${this.page?.rows.length?y(this.t("download"),"download",()=>this.attempt(()=>this.download()),"main"):p}
      </div>
      ${this.days.length?l`<tapgate-chart class="sheet padded" .site=${this.site} .days=${this.days}></tapgate-chart>`:p}
      ${this.page?.rows[0]?this.table(this.page.rows,Object.keys(this.page.rows[0])):p}
      ${this.page?.more?l`<p class="quiet">${this.t("downloadForAll")}</p>`:p}
      ${this.page?.rows.length===0?S("chart-bar",this.t("noRows"),this.t("noRowsAdvice")):p}
      ${this.editing?l`<tapgate-visit .site=${this.site} .visit=${this.editing} @closed=${a}></tapgate-visit>`:p}
    </div>`}table(t,e){let o=t.some(a=>a.unsure||a.unavailable_seconds),i=[...js,...e.includes("name")&&!e.includes("date")?["lesson"]:[]],n=e.filter(a=>a==="unsure"||a==="unavailable_seconds"?o:!i.includes(a)),d=(a,c)=>c==="name"&&a.visit?P(String(a.name),()=>{this.editing=a}):c==="rate"?ue(a.rate):c==="status"||c==="flag"?this.site.word(c,a[c]):this.plain(a,c);return l`${C(n.map(a=>this.site.word("column",a)),t.map(a=>n.map(c=>d(a,c))))}
      ${o?l`<p class="quiet">${this.t("unsureAdvice")}</p>`:p}`}plain(t,e){let o=t[e];return o&&Is.includes(e)?this.site.clock.stamp(String(o)):o}async download(){let[t,e]=this.request(),o=await this.site.all(t,"rows",e),i=Object.keys(o[0]??{}),{kind:n,from:d,to:a}=this.filters;T(`${n}-${d}-${a}`,i,o.map(c=>i.map(u=>this.plain(c,u))))}};h([g()],j.prototype,"filters",2),h([g()],j.prototype,"page",2),h([g()],j.prototype,"days",2),h([g()],j.prototype,"groups",2),h([g()],j.prototype,"editing",2),j=h([$("tapgate-reports")],j);var Tt=class extends E{heading(){return String(this.visit.name)}typed(s){return this.visit[s]?this.site.clock.stamp(String(this.visit[s])).slice(0,16).replace(" ","T"):""}content(){let s={type:"datetime-local"};return l`<div class="pair">
        ${v(this.t("from"),"from",this.typed("from"),s)} ${v(this.t("to"),"to",this.typed("to"),s)}
      </div>
      ${v(this.t("note"),"note",this.visit.note)}`}async submit(s){let t={from:b(s,"from"),to:b(s,"to")};return await this.site.call("visit/correct",A({visit:this.visit.visit,note:b(s,"note"),...t})),!0}};h([_({attribute:!1})],Tt.prototype,"visit",2),Tt=h([$("tapgate-visit")],Tt);var ts=["id","name","room","group","days","from","to","late_after_minutes","valid_from","valid_until","cancelled"],zs={id:"",name:"",group:"",days:[],from:"",to:"",late_after_minutes:5,valid_from:null,valid_until:null,cancelled:[]},F=class extends x{constructor(){super(...arguments);this.groups=[];this.room="";this.follows=/^lessons?_(changed|removed|imported)/}async load(){let t=await this.site.all("lesson/list","lessons"),e=await this.site.all("group/list","groups");return()=>{[this.lessons,this.groups]=[t.sort((o,i)=>o.from.localeCompare(i.from)),e]}}render(){let t=this.site.bridge.rooms.filter(a=>a.has_lessons),e=this.room||t[0]?.id;if(!e)return S("school-outline",this.t("noRooms"),this.t("noRoomsAdvice"));let o=[y(this.t("addLesson"),"plus",()=>this.edit({...zs,room:e}),"main"),y(this.t("import"),"upload",()=>this.edit("import"))],i=this.lessons?.filter(a=>a.room===e)??[],n=V.filter((a,c)=>c<5||i.some(u=>u.days.includes(a))),d=t.map(a=>[a.id,a.name]);return l`<div class="stack">
      ${this.alert()}
      ${this.lessons?.length===0?S("calendar-blank-outline",this.t("noLessons"),this.t("noLessonsAdvice"),o):l`<div class="bar">
              ${k(this.t("room"),"room",e,d,a=>{this.room=a})}
              <span class="gap"></span>${o}${y(this.t("download"),"download",()=>this.download())}
            </div>
            <div class="week">${n.map(a=>this.day(a,i))}</div>`}
      ${this.dialog()}
    </div>`}day(t,e){let o=({valid_from:i,valid_until:n})=>i||n?l`<span class="quiet">${i} – ${n}</span>`:p;return l`<section class="stack" aria-label=${this.site.word("day",t)}>
      <h3>${this.site.word("day",t)}</h3>
      ${e.filter(i=>i.days.includes(t)).map(i=>l`<button @click=${()=>this.edit(i)}>
            <span class="quiet">${i.from}–${i.to}</span>${i.name}
            <span class="quiet">${i.group}</span>${o(i)}
          </button>`)}
    </section>`}edit(t){this.editing=t,t||this.reload()}dialog(){let t=()=>this.edit();return this.editing==="import"?l`<tapgate-import .site=${this.site} kind="lessons" @closed=${t}></tapgate-import>`:this.editing?l`<tapgate-lesson .site=${this.site} .lesson=${this.editing} .groups=${this.groups} @closed=${t}></tapgate-lesson>`:p}download(){let t=e=>ts.map(o=>e[o]).map(o=>Array.isArray(o)?o.join("; "):o);T("timetable",[...ts],(this.lessons??[]).map(t))}};F.styles=[...x.styles,O`
      .week { display: grid; gap: 12px; grid-template-columns: repeat(auto-fit, minmax(145px, 1fr)); }
      .week section { gap: 8px; }
      .week button {
        display: grid; justify-items: start; gap: 2px; padding: 10px 12px; text-align: start;
        border-color: var(--divider-color); border-inline-start: 4px solid var(--primary-color);
        border-radius: 8px; overflow-wrap: anywhere;
      }
      .week .quiet { font-size: 13px; font-weight: 400; }
    `],h([g()],F.prototype,"lessons",2),h([g()],F.prototype,"groups",2),h([g()],F.prototype,"room",2),h([g()],F.prototype,"editing",2),F=h([$("tapgate-timetable")],F);var ut=class extends E{constructor(){super(...arguments);this.groups=[]}heading(){return this.lesson.name||this.t("addLesson")}content(){let{lesson:t}=this,e=this.site.bridge.rooms.filter(n=>n.has_lessons),o=this.groups.map(n=>n.id),i=V.map(n=>[n,this.site.word("day",n)]);return l`${v(this.t("name"),"name",t.name,{required:!0})}
      <div class="pair">
        ${v(this.t("group"),"group",t.group,{required:!0,suggestions:o})}
        ${k(this.t("room"),"room",t.room,e.map(n=>[n.id,n.name]))}
      </div>
      ${z(this.t("days"),"days",i,t.days)}
      <div class="pair">
        ${v(this.t("from"),"from",t.from,{type:"time",required:!0})}
        ${v(this.t("to"),"to",pe(t.to),{type:"time",required:!0})}
        ${v(this.t("lateAfter"),"late",t.late_after_minutes,{type:"number",required:!0})}
      </div>
      <div class="pair">
        ${v(this.t("termStarts"),"valid_from",t.valid_from,{type:"date"})}
        ${v(this.t("termEnds"),"valid_until",t.valid_until,{type:"date"})}
      </div>
      ${t.id?l`<p class="quiet">${this.t("lessonAdvice")}</p>`:p}`}async submit(t){let e=b(t,"name"),o=e.toLowerCase().replace(/[^\p{L}\p{N}]+/gu,"-").slice(0,30);if(!t.has("days"))throw new Error(this.t("chooseDay"));let i={id:this.lesson.id||`${o}-${Math.random().toString(36).slice(2,8)}`,name:e,room:b(t,"room"),group:b(t,"group"),days:pt(t,"days"),from:b(t,"from"),to:ce(b(t,"to")),late_after_minutes:Number(b(t,"late")),valid_from:b(t,"valid_from")||null,valid_until:b(t,"valid_until")||null};return await this.site.call("lesson/set",{lesson:i}),!0}removal(){let t=()=>this.site.call("lesson/remove",{lesson:this.lesson.id});return this.lesson.id?{warning:this.t("removeLessonWarning"),remove:t}:void 0}};h([_({attribute:!1})],ut.prototype,"lesson",2),h([_({attribute:!1})],ut.prototype,"groups",2),ut=h([$("tapgate-lesson")],ut);var es=200,Vs=/^([0-9a-f]{2}[ :-]?){4,10}$/i,at=class extends x{constructor(){super(...arguments);this.filters={wallet:"",uid:"",from:"",to:""};this.follows=/^wallet_/}async load(){!this.entries&&!this.filters.from&&(this.filters={...this.filters,from:await this.site.today()});let{uid:t}=this.filters;if(t&&!Vs.test(t))return;let e=await this.site.all("wallet/ledger","entries",A(this.filters),"entry"),o=t?await this.site.all("person/list","people",{uid:t}):[];return()=>{[this.entries,this.holder,this.error]=[e.reverse(),o[0],""]}}render(){let{wallets:t}=this.site.bridge;if(!t.length)return S("wallet-outline",this.t("noWallets"),this.t("noWalletsAdvice"));let e=u=>m=>{this.filters={...this.filters,[u]:m.trim()},this.reloadSoon()},{wallet:o,from:i,to:n}=this.filters,d=t.map(u=>[u.id,u.name]),a=[this.t("time"),this.t("card"),this.t("wallet"),this.t("change"),this.t("amount"),this.t("balance"),this.t("reader")],c=this.entries??[];return l`<div class="stack">
      ${this.alert()}
      <div class="bar">
        ${k(this.t("wallet"),"wallet",o,[["",this.t("all")],...d],e("wallet"))}
        ${v(this.t("card"),"uid","",{hint:"302D6303",onChange:e("uid")})}
        ${v(this.t("from"),"from",i,{type:"date",onChange:e("from")})}
        ${v(this.t("to"),"to",n,{type:"date",onChange:e("to")})}
        <span class="gap"></span>
        ${c.length?y(this.t("download"),"download",()=>this.download(c)):p}
      </div>
      ${this.holder?l`<h2>${this.holder.name}</h2>`:p}
      ${c.length?C(a,c.slice(0,es).map(u=>this.row(u))):p}
      ${c.length>es?l`<p class="quiet">${this.t("downloadForAll")}</p>`:p}
      ${this.entries?.length===0?S("wallet-outline",this.t("noRows"),this.t("noEntriesAdvice")):p}
    </div>`}row(t){let{decimals:e,unit:o}=this.walletOf(t),i=d=>typeof d=="number"?`${(d/10**e).toFixed(e)} ${o??""}`:"",n=t.state==="applied"?"":` (${this.site.word("state",t.state)})`;return[this.site.clock.stamp(String(t.time)),t.uid,this.site.nameOf("wallets",t.wallet),this.site.word("operation",t.operation)+n,i(t.amount),i(t.balance),this.site.nameOf("readers",t.reader)]}walletOf(t){return this.site.bridge.wallets.find(e=>e.id===t.wallet)??{decimals:0,unit:""}}download(t){let e=["entry","time","wallet","uid","reader","operation","state","amount","balance","unit"],o=i=>{let{decimals:n,unit:d}=this.walletOf(i),a=[i.amount,i.balance].map(u=>typeof u=="number"?u/10**n:null),c=this.site.clock.stamp(String(i.time));return[i.entry,c,i.wallet,ct(String(i.uid)),i.reader,i.operation,i.state,...a,d]};T("ledger",e,[...t].reverse().map(o))}};h([g()],at.prototype,"filters",2),h([g()],at.prototype,"entries",2),h([g()],at.prototype,"holder",2),at=h([$("tapgate-wallets")],at);var Xt={people:D`tapgate-people`,groups:D`tapgate-groups`,doors:D`tapgate-doors`,timetable:D`tapgate-timetable`,register:D`tapgate-register`,reports:D`tapgate-reports`,wallets:D`tapgate-wallets`,log:D`tapgate-log`},Ws=3e3,M=class extends L{constructor(){super(...arguments);this.narrow=!1;this.chosen="";this.problem="";this.listeners=new Set}connectedCallback(){super.connectedCallback(),this.hasUpdated&&this.subscribe()}disconnectedCallback(){super.disconnectedCallback(),this.hass.connected&&this.subscription?.then(t=>t?.()).catch(()=>{}),this.subscription=void 0}shouldUpdate(t){if((!t.has("hass")||Be(t.get("hass"),this.hass))&&t.has("hass")&&t.size===1)return!1;this.hass.connected?this.subscription||this.subscribe():this.subscription=void 0,this.style.colorScheme=this.hass.themes.darkMode?"dark":"light";let o=this.bridges?.find(n=>n.entry_id===this.chosen)??this.bridges?.[0],i=!!o?.online&&this.hass.connected;return this.site=o&&new Yt(this.hass,{...o,online:i},this.listeners),!0}render(){let t=jt(Et,this.hass.language),e=this.route?.path.split("/")[1]??"",o=Object.keys(Xt).includes(e)?e:"people",i=()=>this.dispatchEvent(new Event("hass-toggle-menu",{bubbles:!0,composed:!0}));return l`<header>
        ${this.narrow?l`<button class="menu" aria-label=${t("menu")} @click=${i}><ha-icon icon="mdi:menu"></ha-icon></button>`:p}
        <h1>Tapgate</h1>
        ${(this.bridges?.length??0)>1?this.picker(t("bridge")):p}
        <nav>
          ${Object.keys(Xt).map(n=>l`<a href="${this.route?.prefix}/${n}" aria-current=${n===o?"page":"false"}>${t(n)}</a>`)}
        </nav>
      </header>
      <main class="stack">
        ${this.problem?l`<p class="alert" role="alert">${this.problem}</p>`:p}
        ${this.bridges?.length===0?S("lan-connect",t("noBridge"),t("noBridgeAdvice")):p}
        ${this.site?.bridge.online===!1?l`<p class="alert" role="alert">${t("offline")}</p>`:p}
        ${this.site&&He(this.site.bridge.entry_id,De`<${Xt[o]} .site=${this.site}></${Xt[o]}>`)}
      </main>`}picker(t){return l`<select aria-label=${t} @change=${o=>{this.chosen=o.target.value}}>
      ${this.bridges?.map(o=>l`<option value=${o.entry_id}>${o.name}</option>`)}
    </select>`}subscribe(){let t={type:"tapgate/subscribe"};this.subscription=this.hass.connection.subscribeMessage(e=>this.take(e),t,{resubscribe:!1}).catch(e=>{this.problem=xt(e),setTimeout(()=>this.isConnected&&this.hass.connected&&this.subscribe(),Ws)})}take({bridges:t,entry_id:e,event:o}){if(t&&([this.bridges,this.problem]=[t,""]),o&&e===this.site?.bridge.entry_id)for(let i of this.listeners)i(o)}};M.styles=[zt,O`
      :host { min-height: 100vh; background: var(--primary-background-color); }
      header {
        position: sticky; top: 0; z-index: 2; display: flex; flex-wrap: wrap; align-items: center;
        gap: 0 16px; padding: 0 16px; border-bottom: 1px solid var(--divider-color);
        background: var(--app-header-background-color); color: var(--app-header-text-color);
      }
      h1 { margin: 0; font-size: 20px; font-weight: 400; line-height: 55px; }
      .menu { padding: 0 8px; border: none; background: none; }
      .menu ha-icon { --mdc-icon-size: 24px; }
      select { color: var(--primary-text-color); }
      nav { display: flex; flex: 1 1 600px; overflow-x: auto; }
      nav a {
        padding: 0 14px; border-bottom: 3px solid transparent; line-height: 52px;
        color: inherit; font-weight: 500; text-decoration: none; white-space: nowrap;
        outline-offset: -4px;
      }
      nav a[aria-current="page"] { border-color: var(--primary-color); }
      main { max-width: 1200px; margin: auto; padding: 20px 16px 48px; }
    `],h([_({attribute:!1})],M.prototype,"hass",2),h([_({type:Boolean})],M.prototype,"narrow",2),h([_({attribute:!1})],M.prototype,"route",2),h([g()],M.prototype,"bridges",2),h([g()],M.prototype,"chosen",2),h([g()],M.prototype,"problem",2),M=h([$("tapgate-panel")],M);export{M as TapgatePanel};
/*! Bundled license information:

@lit/reactive-element/css-tag.js:
  (**
   * @license
   * Copyright 2019 Google LLC
   * SPDX-License-Identifier: BSD-3-Clause
   *)

@lit/reactive-element/reactive-element.js:
lit-html/lit-html.js:
lit-element/lit-element.js:
@lit/reactive-element/decorators/custom-element.js:
@lit/reactive-element/decorators/property.js:
@lit/reactive-element/decorators/state.js:
@lit/reactive-element/decorators/event-options.js:
@lit/reactive-element/decorators/base.js:
@lit/reactive-element/decorators/query.js:
@lit/reactive-element/decorators/query-all.js:
@lit/reactive-element/decorators/query-async.js:
@lit/reactive-element/decorators/query-assigned-nodes.js:
lit-html/directive.js:
  (**
   * @license
   * Copyright 2017 Google LLC
   * SPDX-License-Identifier: BSD-3-Clause
   *)

lit-html/is-server.js:
  (**
   * @license
   * Copyright 2022 Google LLC
   * SPDX-License-Identifier: BSD-3-Clause
   *)

@lit/reactive-element/decorators/query-assigned-elements.js:
lit-html/directives/keyed.js:
  (**
   * @license
   * Copyright 2021 Google LLC
   * SPDX-License-Identifier: BSD-3-Clause
   *)

lit-html/directive-helpers.js:
lit-html/static.js:
lit-html/directives/live.js:
  (**
   * @license
   * Copyright 2020 Google LLC
   * SPDX-License-Identifier: BSD-3-Clause
   *)

lit-html/directives/if-defined.js:
lit-html/directives/style-map.js:
  (**
   * @license
   * Copyright 2018 Google LLC
   * SPDX-License-Identifier: BSD-3-Clause
   *)
*/
